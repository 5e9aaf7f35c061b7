(** Sums over intervals of integers, and powers of two. *)
From Pncsec Require Export Spec Entropy.

Lemma two_to_0 : two_to 0 = 1%Z.
Proof. reflexivity. Qed.

Lemma two_to_add k m : two_to (k + m) = (two_to k * two_to m)%Z.
Proof. unfold two_to. rewrite Nat2Z.inj_add. apply Z.pow_add_r; lia. Qed.

Lemma two_to_S k : two_to (S k) = (2 * two_to k)%Z.
Proof. apply (two_to_add 1). Qed.

Lemma two_to_pos k : (1 <= two_to k)%Z.
Proof. induction k; rewrite ?two_to_0, ?two_to_S; lia. Qed.

Lemma two_to_real k : 0 < IZR (two_to k).
Proof. apply IZR_lt. pose proof (two_to_pos k). lia. Qed.

Lemma two_to_divide k m : (k <= m)%nat -> (two_to k | two_to m)%Z.
Proof. intro. exists (two_to (m - k)). rewrite <- two_to_add. f_equal. lia. Qed.

Lemma two_to_lt k m : (k < m)%nat -> (2 * two_to k <= two_to m)%Z.
Proof. intro. rewrite <- two_to_S. apply Z.pow_le_mono_r; lia. Qed.

(** All that [lia] needs to know of two powers. *)
Lemma two_to_compare k m : (1 <= two_to k /\ 1 <= two_to m)%Z /\
  ((k < m)%nat /\ (2 * two_to k <= two_to m)%Z \/ k = m /\ two_to k = two_to m \/
   (m < k)%nat /\ (2 * two_to m <= two_to k)%Z).
Proof.
  split; [split; apply two_to_pos|].
  destruct (lt_eq_lt_dec k m) as [[|]|]; subst; auto using two_to_lt.
Qed.

Lemma lg_two_to k : lg (IZR (two_to k)) = INR k.
Proof. unfold two_to. rewrite <- pow_IZR. apply lg_pow2. Qed.

(** f lo + ... + f (hi - 1) *)
Definition span (lo hi : Z) (f : Z -> R) : R :=
  sum (seq 0 (Z.to_nat (hi - lo))) (fun i => f (lo + Z.of_nat i)%Z).

Section Spans.
  Implicit Types (lo hi mid j : Z) (f g : Z -> R).

  Lemma span_nil lo f : span lo lo f = 0.
  Proof. unfold span. now rewrite Z.sub_diag. Qed.

  Lemma span_succ lo hi f : (lo <= hi)%Z -> span lo (Z.succ hi) f = span lo hi f + f hi.
  Proof.
    intro. unfold span. replace (Z.to_nat (Z.succ hi - lo)) with (S (Z.to_nat (hi - lo))) by lia.
    rewrite seq_S, sum_app. simpl. rewrite Rplus_0_r. do 2 f_equal. lia.
  Qed.

  Lemma upwards lo (P : Z -> Prop) : P lo ->
    (forall hi, (lo <= hi)%Z -> P hi -> P (Z.succ hi)) -> forall hi, (lo <= hi)%Z -> P hi.
  Proof. apply Z.le_ind. now intros ? ? ->. Qed.

  Lemma span_split lo mid hi f : (lo <= mid <= hi)%Z ->
    span lo hi f = span lo mid f + span mid hi f.
  Proof.
    intros [? H]. revert hi H. apply upwards; intros; rewrite ?span_nil, ?span_succ by lia; lra.
  Qed.

  Lemma span_le lo hi f g : (forall j, (lo <= j < hi)%Z -> f j <= g j) ->
    span lo hi f <= span lo hi g.
  Proof. intro H. apply sum_le. intros i I%in_seq. apply H. lia. Qed.

  Lemma span_ext lo hi f g : (forall j, (lo <= j < hi)%Z -> f j = g j) ->
    span lo hi f = span lo hi g.
  Proof. intro H. apply sum_ext_in. intros i I%in_seq. apply H. lia. Qed.

  Lemma span_const lo hi f c : (lo <= hi)%Z -> (forall j, (lo <= j < hi)%Z -> f j = c) ->
    span lo hi f = IZR (hi - lo) * c.
  Proof.
    intros ? E. rewrite (span_ext _ _ _ _ E). unfold span.
    rewrite sum_const, seq_length, INR_IZR_INZ, Z2Nat.id by lia. easy.
  Qed.

  Lemma span_zero lo hi f : (forall j, (lo <= j < hi)%Z -> f j = 0) -> span lo hi f = 0.
  Proof. intro H. apply sum_zero. intros i I%in_seq. apply H. lia. Qed.

  Lemma span_scale lo hi f c : span lo hi (fun j => f j * c) = span lo hi f * c.
  Proof. apply sum_scal_r. Qed.

  Lemma span_plus lo hi f g : span lo hi (fun j => f j + g j) = span lo hi f + span lo hi g.
  Proof. apply sum_plus. Qed.

  Lemma span_swap lo hi lo' hi' (f : Z -> Z -> R) :
    span lo hi (fun i => span lo' hi' (f i)) = span lo' hi' (fun j => span lo hi (fun i => f i j)).
  Proof. apply sum_swap. Qed.

  Lemma mean_span {W} (P : law W) lo hi (f : W -> Z -> R) :
    mean P (fun w => span lo hi (f w)) = span lo hi (fun j => mean P (fun w => f w j)).
  Proof. apply mean_sum. Qed.

  Lemma span_shift d lo hi lo' hi' f g : lo' = (lo + d)%Z -> hi' = (hi + d)%Z ->
    (forall j, (lo <= j < hi)%Z -> g (j + d)%Z = f j) -> span lo' hi' g = span lo hi f.
  Proof.
    intros -> -> E. unfold span. replace (hi + d - (lo + d))%Z with (hi - lo)%Z by lia.
    apply sum_ext_in. intros i I%in_seq. rewrite <- E by lia. f_equal. lia.
  Qed.

  Lemma span_one j f : span j (Z.succ j) f = f j.
  Proof. rewrite span_succ, span_nil by lia. lra. Qed.

  Lemma span_mirror size lo hi f : (lo <= hi)%Z ->
    span lo hi f = span (size - hi) (size - lo) (fun j => f (size - 1 - j)%Z).
  Proof.
    revert hi. apply upwards; [now rewrite !span_nil|]. intros hi ? E.
    rewrite span_succ, (span_split (size - Z.succ hi) (size - hi)), E, Rplus_comm by lia. f_equal.
    replace (size - hi)%Z with (Z.succ (size - Z.succ hi)) by lia. rewrite span_one. f_equal. lia.
  Qed.

  Lemma span_single j lo hi f : (lo <= j < hi)%Z ->
    (forall i, (lo <= i < hi)%Z -> i <> j -> f i = 0) -> span lo hi f = f j.
  Proof.
    intros ? E. rewrite (span_split lo j), (span_split j (Z.succ j)), span_one by lia.
    rewrite !span_zero by (intros; apply E; lia). lra.
  Qed.

  Lemma span_within from to lo hi f : (from <= lo <= hi)%Z -> (hi <= to)%Z ->
    span lo hi f = span from to (fun j => if ((lo <=? j) && (j <? hi))%Z then f j else 0).
  Proof.
    intros. rewrite (span_split from lo to), (span_split lo hi to) by lia.
    rewrite (span_zero from lo), (span_zero hi to), Rplus_0_l, Rplus_0_r; [apply span_ext|..];
      intros j ?; destruct (Z.leb_spec lo j), (Z.ltb_spec j hi); easy || lia.
  Qed.

  Lemma span_arithmetic n : (0 <= n)%Z -> span 0 n (fun j => IZR (j + 1)) = IZR n * (IZR n + 1) / 2.
  Proof.
    revert n. apply upwards; [rewrite span_nil; lra|]. intros n ? E.
    rewrite span_succ, E, succ_IZR, plus_IZR by lia. lra.
  Qed.

  (** A sum of a periodic function over one period does not depend on where it starts. *)
  Lemma span_periodic p lo f : (0 <= p)%Z -> (forall j, f (j + p)%Z = f j) -> (0 <= lo)%Z ->
    span lo (lo + p) f = span 0 p f.
  Proof.
    intros ? E. revert lo. apply upwards; [easy|]. intros lo ? <-.
    pose proof (span_split lo (Z.succ lo) (Z.succ (lo + p)) f) as S.
    rewrite span_one, span_succ, E in S by lia. rewrite Z.add_succ_l.
    lapply S; [lra|lia].
  Qed.
End Spans.

(** The j < size that make the sum s with some i < other. *)
Definition window (size other s : Z) := span (Z.max 0 (s - other + 1)) (Z.min size (s + 1)).

Lemma span_by_sums size other (f : Z -> Z -> R) : (1 <= size)%Z -> (1 <= other)%Z ->
  span 0 size (fun j => span 0 other (fun i => f j (i + j)%Z)) =
  span 0 (size + other - 1) (fun s => window size other s (fun j => f j s)).
Proof.
  intros. unfold window. symmetry.
  erewrite span_ext by (intros; apply (span_within 0 size); lia).
  rewrite span_swap. apply span_ext. intros j ?.
  rewrite <- (span_shift j 0 other j (other + j) _ (f j)) by easy.
  rewrite (span_within 0 (size + other - 1) j) by lia. apply span_ext. intros s ?.
  destruct (_ && _) eqn:A, ((j <=? s)%Z && _) eqn:B; easy || lia.
Qed.
