(** What the generated lists of cells add up to. There is no probability here.

    A word is a number x < M_A, and a posterior is a step function of it. Over consecutive sums its
    edges move linearly, so the number of words at each height is a piecewise arithmetic series. *)
From Pncsec Require Export TreeLevels.

Definition hlog (h : Z) : R := IZR h * log2 h.
Definition total (cells : list (Z * Z)) : R := sum cells (fun '(h, c) => IZR c * hlog h).
(** v on the words below t, and 0 on the others. *)
Definition below (t v x : Z) : Z := if (x <? t)%Z then v else 0%Z.
Definition triangle (n : Z) : Z := n * (n - 1) / 2.

Ltac by_words := unfold below; repeat match goal with |- context [(?x <? ?t)%Z] =>
  destruct (Z.ltb_spec x t); try lia end.
Ltac in_reals := repeat rewrite ?plus_IZR, ?minus_IZR, ?mult_IZR, ?opp_IZR.

Lemma total_app l m : total (l ++ m) = total l + total m.
Proof. apply sum_app. Qed.

Lemma total_cons h c l : total ((h, c) :: l) = IZR c * hlog h + total l.
Proof. reflexivity. Qed.

Lemma span_minus lo hi f g : span lo hi (fun j => f j - g j) = span lo hi f - span lo hi g.
Proof. apply sum_minus. Qed.

Lemma span_line p q n : (0 <= n)%Z ->
  span 0 n (fun r => IZR (p + q * r)) = IZR (p * n + q * triangle n).
Proof.
  revert n. apply upwards; [rewrite span_nil; change (triangle 0) with 0%Z; f_equal; lia|].
  intros n ? E. rewrite span_succ, E, <- plus_IZR by lia. f_equal.
  replace (triangle (Z.succ n)) with (triangle n + n)%Z; [lia|].
  unfold triangle. rewrite <- Z.div_add by easy. f_equal. lia.
Qed.

Lemma span_levels t f : span 1 (two_to t) f =
  sum (seq 0 t) (fun k => span 0 (two_to k) (fun r => f (two_to k + r)%Z)).
Proof.
  induction t; [apply span_nil|]. pose proof (two_to_pos t).
  rewrite seq_S, sum_app, <- IHt, two_to_S, (span_split 1 (two_to t)), sum_cons, Rplus_0_r by lia.
  f_equal. apply (span_shift (two_to t)); cbn [Nat.add]; intros; [lia..|f_equal; lia].
Qed.

Lemma hyperfactorial_is n : (1 <= n)%Z -> log2_hyperfactorial (n - 1) = span 1 n hlog.
Proof.
  revert n. apply upwards; [now rewrite span_nil|]. intros n ? E.
  rewrite span_succ, <- E by lia. unfold log2_hyperfactorial.
  replace (Z.to_nat (Z.succ n - 1)) with (S (Z.to_nat (n - 1))) by lia.
  cbn [series]. now replace (Z.of_nat _) with n by lia.
Qed.

Lemma area_under_is sums speed place slope :
  (0 <= sums)%Z -> (0 <= place)%Z -> (slope < speed \/ sums <= 1)%Z ->
  IZR (area_under sums speed place slope) =
  span 0 sums (fun r => IZR (Z.min (speed * r) (place + slope * r))).
Proof.
  intros Sums Place Steeper. unfold area_under.
  set (gain := if (speed - slope >? 0)%Z then _ else _).
  set (kink := if (sums <=? _)%Z then _ else _).
  assert (Gain : (0 < gain /\ (gain = speed - slope \/ sums <= 1))%Z)
    by (unfold gain; destruct (Z.gtb_spec (speed - slope) 0); lia).
  assert (Kink : kink = Z.min sums (place / gain + 1))
    by (unfold kink; destruct (Z.leb_spec sums (place / gain + 1)); lia).
  clearbody kink gain. pose proof (Z.div_pos _ _ Place (proj1 Gain)).
  pose proof (Z.mul_div_le place _ (proj1 Gain)).
  pose proof (Z.mul_succ_div_gt place _ (proj1 Gain)).
  set (last := (place / gain)%Z) in *. clearbody last.
  pose proof (span_line place slope sums Sums) as Line.
  rewrite (span_split 0 kink), span_line in Line by lia.
  rewrite (span_split 0 kink), (span_ext 0 _ _ (fun r => IZR (0 + speed * r))), span_line,
    (span_ext kink _ _ (fun r => IZR (place + slope * r))); try lia.
  - fold (triangle kink) (triangle sums). revert Line. in_reals. lra.
  - intros r ?. f_equal. assert (gain * Z.succ last <= gain * r)%Z
      by (apply Z.mul_le_mono_nonneg_l; lia). lia.
  - intros r ?. f_equal. assert (gain * r <= gain * last)%Z by (apply Z.mul_le_mono_nonneg_l; lia).
    destruct (Z.eq_dec r 0) as [->|]; lia.
Qed.

Lemma one_height lo mid hi h g : (lo <= mid <= hi)%Z -> (forall x, (lo <= x < mid)%Z -> g x = h) ->
  span lo hi (fun x => hlog (g x)) = IZR (mid - lo) * hlog h + span mid hi (fun x => hlog (g x)).
Proof.
  intros ? E. rewrite (span_split lo mid), (span_const lo mid _ (hlog h)); try easy.
  intros. now rewrite E.
Qed.

Lemma two_heights lo hi t h h' g : (lo <= hi)%Z ->
  (forall x, (lo <= x < hi)%Z -> g x = if (x <? t)%Z then h else h') ->
  let cut := IZR (Z.min t hi) - IZR (Z.min t lo) in
  span lo hi (fun x => hlog (g x)) = cut * hlog h + (IZR hi - IZR lo - cut) * hlog h'.
Proof.
  intros ? E. rewrite (one_height lo (lo + (Z.min t hi - Z.min t lo)) hi h),
    (one_height _ hi hi h'),
    span_nil by (lia || (intros; rewrite E by lia; by_words)).
  cbv zeta. in_reals. lra.
Qed.

(** The helpers of the generated formulas. LeakFormula.v checks that they are the same terms. *)
Definition growing (ma run sums start stop : Z) : list (Z * Z) :=
  let moved := (2 * (ma / run) * triangle sums)%Z in
  [(start, 2 * sums * ma - moved); (stop, moved)]%Z.

Lemma total_growing ma run speed sums start stop f : (ma / run = speed)%Z -> (0 <= sums)%Z ->
  (forall r, (0 <= r < sums)%Z ->
     f r = IZR (ma - speed * r) * hlog start + IZR (speed * r) * hlog stop) ->
  total (growing ma run sums start stop) = 2 * span 0 sums f.
Proof.
  intros Speed ? E. unfold growing. rewrite Speed.
  rewrite (span_ext _ _ _
    (fun r => IZR (ma + - speed * r) * hlog start + IZR (0 + speed * r) * hlog stop)),
    span_plus, !span_scale, !span_line, !total_cons
      by (easy || (intros; rewrite E by easy; in_reals; lra)).
  change (total []) with 0. in_reals. lra.
Qed.

Section Sliding.
  Context (ma run sums copies : Z).
  Local Open Scope Z_scope.
  Notation steps := (list (Z * Z * Z)).

  Fixpoint bands (lost_before kept_before : Z) (l : steps) : list (Z * Z) :=
    match l with [] => [] | (rise, place, slope) :: rest =>
      let lost := area_under sums (ma / run) place slope in
      let kept := place * sums + slope * triangle sums - lost in
      (ma - run + rise - run, copies * (lost - lost_before)) ::
      (ma - run + rise, copies * (kept - kept_before)) :: bands lost kept rest
    end.
  Definition sliding (l : steps) := (ma, - copies * sums * ma) :: bands 0 0 (l ++ [(0, ma, 0)]).

  Fixpoint rise_at (l : steps) (r x : Z) : Z :=
    match l with [] => 0 | (rise, place, slope) :: rest =>
      if x <? place + slope * r then rise else rise_at rest r x end.
  Fixpoint in_order (r lo : Z) (l : steps) : Prop :=
    match l with [] => lo = ma | (_, place, slope) :: rest =>
      lo <= place + slope * r <= ma /\ in_order r (place + slope * r) rest end.
  Fixpoint overtaken (speed : Z) (l : steps) : Prop :=
    match l with [] => True | (_, place, slope) :: rest =>
      0 <= place /\ (slope < speed \/ sums <= 1) /\ overtaken speed rest end.
  Definition slid (speed : Z) (l : steps) (r x : Z) :=
    ma - run + rise_at l r x - below (speed * r) run x.
  Local Close Scope Z_scope.

  Context (speed : Z) (Speed : (ma / run = speed)%Z) (Sums : (0 <= sums)%Z).

  Lemma total_bands l : forall lo lost kept, overtaken speed l ->
    (forall r, (0 <= r < sums)%Z -> in_order r (lo r) l) ->
    IZR lost = span 0 sums (fun r => IZR (Z.min (speed * r) (lo r))) ->
    IZR kept + IZR lost = span 0 sums (fun r => IZR (lo r)) ->
    total (bands lost kept l) =
    IZR copies * span 0 sums (fun r => span (lo r) ma (fun x => hlog (slid speed l r x))).
  Proof.
    induction l as [|[[rise place] slope] l IH]; intros lo lost kept Steep Order Lost Kept.
    { rewrite span_zero; [cbn; lra|]. intros r ->%Order. apply span_nil. }
    destruct Steep as (? & ? & ?). cbn [bands]. rewrite Speed, !total_cons.
    rewrite (IH (fun r => place + slope * r)%Z); [|easy|now apply Order|now apply area_under_is|].
    2: { rewrite span_line, minus_IZR by easy. lra. }
    symmetry. erewrite span_ext.
    2: { intros r [? _]%Order. rewrite (span_split _ (place + slope * r)) by easy.
         rewrite (two_heights _ _ (speed * r) (ma - run + rise - run) (ma - run + rise)),
           (span_ext _ _ _ (fun x => hlog (slid speed l r x))); [reflexivity| |lia|];
           intros x ?; unfold slid; cbn [rise_at]; by_words; easy. }
    rewrite !span_plus, !span_scale, !span_minus, <- Lost, <- Kept, <- area_under_is, span_line
      by easy.
    in_reals. lra.
  Qed.

  Lemma total_sliding l f : let all := l ++ [(0, ma, 0)]%Z in
    (0 <= speed)%Z -> overtaken speed all ->
    (forall r, (0 <= r < sums)%Z -> in_order r 0 all /\
       f r = span 0 ma (fun x => hlog (slid speed all r x)) - IZR ma * hlog ma) ->
    total (sliding l) = IZR copies * span 0 sums f.
  Proof.
    intros all ? ? E. unfold sliding.
    rewrite total_cons, (total_bands all (fun _ => 0%Z)); [|easy|apply E|..].
    - rewrite (span_ext _ _ f _ (fun r R => proj2 (E r R))), span_minus,
        (span_const _ _ (fun _ => IZR ma * hlog ma) (IZR ma * hlog ma)) by easy.
      in_reals. lra.
    - rewrite span_zero; [easy|]. intros. f_equal. nia.
    - rewrite span_zero; [lra|easy].
  Qed.
End Sliding.
