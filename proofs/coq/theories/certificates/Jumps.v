(** The law of a queue, without listing its fair bits. In the dictionary's order, the queues that
    start with a word w form an interval, so their pmf is a step function with two jumps of
    2^|w|. Mixtures of words have the same law exactly when they have the same jumps. *)
From Pncsec Require Export Rows Probability Tally.

Definition ind (c : bool) : R := IZR (Z.b2z c).

Fixpoint starts (w x : list bool) := match w, x with
  | [], _ => true | _, [] => false | p :: w, q :: x => eqb p q && starts w x end.
Fixpoint reaches (t x : list bool) := match t, x with
  | [], _ => true | _, [] => false | p :: t, q :: x => if eqb p q then reaches t x else q end.

(** The two ends of the interval, without trailing zeros. *)
Fixpoint lower (w : list bool) := match w with
  | [] => [] | p :: w => match p, lower w with false, [] => [] | _, t => p :: t end end.
Fixpoint upper (w : list bool) := match w with
  | [] => None
  | p :: w => match upper w with
    | Some t => Some (p :: t) | None => if p then None else Some [true] end end.
Definition jumps (w : list bool) : terms (list bool) :=
  let height := shift_nat (length w) 1 in
  (lower w, Zpos height) :: match upper w with Some t => [(t, Zneg height)] | None => [] end.

Lemma starts_between w x : (length w <= length x)%nat -> ind (starts w x) =
  ind (reaches (lower w) x) - match upper w with Some t => ind (reaches t x) | None => 0 end.
Proof.
  revert x. induction w as [| p w IH]; [intros; simpl; lra |].
  intros [| q x] B; simpl in B; [lia |]. specialize (IH x ltac:(lia)). simpl.
  destruct p, q, (lower w), (upper w); unfold ind in *; simpl in *; lra.
Qed.
Lemma shift_pow n : IZR (Zpos (shift_nat n 1)) = 2 ^ n.
Proof. induction n; [reflexivity |]. simpl. rewrite Pos2Z.inj_xO, mult_IZR. now f_equal. Qed.
Lemma weigh_jumps w x : (length w <= length x)%nat ->
  weigh (jumps w) (fun t => ind (reaches t x)) = 2 ^ length w * ind (starts w x).
Proof.
  intros ->%starts_between. unfold weigh, jumps.
  destruct (upper w); simpl; rewrite ?IZR_NEG, shift_pow; lra.
Qed.

Lemma same_ind {A} `{Discrete A} (x y : A) : (if eq_dec x y then 1 else 0) = ind (same x y).
Proof. unfold same. now destruct eq_dec. Qed.
Lemma Pr_cons {W A} `{Discrete A} (P : law W) (a : A) X x : Pr P (fun w => a :: X w) x =
  match x with [] => 0 | c :: x => (if eq_dec a c then 1 else 0) * Pr P X x end.
Proof.
  destruct x as [| c x]; [now apply Pr_never |]. unfold Pr. rewrite <- mean_scal_l.
  apply mean_ext. intros w.
  destruct (eq_dec (a :: X w)), (eq_dec a c), (eq_dec (X w)); congruence || lra.
Qed.

Lemma Pr_queue n : forall w m x, (length w <= n <= length w + m)%nat ->
  Pr (fair m) (fun f => firstn n (w ++ f)) x =
  ind (length x =? n)%nat * (2 ^ length w * ind (starts w x)) / 2 ^ n.
Proof.
  induction n as [| n IH]; intros w m x B.
  { destruct w; [| simpl in B; lia]. unfold Pr. simpl firstn.
    rewrite mean_const by apply is_law_fair. destruct x, eq_dec; unfold ind; simpl; easy || lra. }
  pose proof (pow_nonzero 2 n ltac:(lra)) as N. destruct w as [| p w]; simpl in B.
  - destruct m; [lia |]. unfold Pr. rewrite mean_fair_S.
    change (mean (fair m) _) with (Pr (fair m) (fun f => false :: firstn n ([] ++ f)) x) at 1.
    change (mean (fair m) _) with (Pr (fair m) (fun f => true :: firstn n ([] ++ f)) x).
    rewrite !Pr_cons. destruct x as [| q x]; [unfold ind; simpl; lra |].
    rewrite IH by (simpl; lia). destruct q; simpl; now field.
  - simpl firstn. rewrite Pr_cons. destruct x as [| q x]; [unfold ind; simpl; lra |].
    rewrite IH by lia. destruct p, q; unfold ind; simpl; now field.
Qed.

(** A word's pmf as a combination of fixed functions: by its jumps, or as it is. *)
Definition expand (by_jumps : bool) w := if by_jumps then jumps w else [(w, 1%Z)].
Definition element (by_jumps : bool) t x :=
  if by_jumps then Z.b2z (reaches t x)
  else if starts t x then Zpos (shift_nat (length t) 1) else 0%Z.

Lemma weigh_expand j w x : (length w <= length x)%nat ->
  weigh (expand j w) (fun t => IZR (element j t x)) = 2 ^ length w * ind (starts w x).
Proof.
  destruct j; [apply weigh_jumps |]. intros _. unfold weigh, ind. simpl.
  destruct starts; rewrite ?shift_pow; simpl; lra.
Qed.
Lemma Pr_queue_expanded j n w x : Pr (fair n) (fun f => firstn n (w ++ f)) x =
  weigh (expand j (firstn n w)) (fun t => ind (length x =? n)%nat * IZR (element j t x)) / 2 ^ n.
Proof.
  pose proof (firstn_le_length n w) as B.
  rewrite (Pr_ext _ _ (fun f => firstn n (firstn n w ++ f)) x x), Pr_queue, weigh_scal; [| lia |].
  - destruct (Nat.eqb_spec (length x) n); [rewrite weigh_expand by lia | unfold ind; simpl]; lra.
  - intros f. rewrite !firstn_app, firstn_firstn, Nat.min_id, firstn_length.
    now replace (n - Nat.min n (length w))%nat with (n - length w)%nat by lia.
Qed.

(** * Several queues *)
Lemma mean_together {A} (P : law A) laws f :
  mean (together (P :: laws)) f = mean P (fun a => mean (together laws) (fun l => f (a :: l))).
Proof.
  rewrite <- (mean_product P _ (fun e => f (fst e :: snd e))). unfold mean. simpl.
  rewrite sum_map. apply sum_ext. now intros [[]].
Qed.
Lemma together_nonneg {A} (laws : list (law A)) :
  (forall P e, In P laws -> In e P -> 0 <= snd e) -> forall e, In e (together laws) -> 0 <= snd e.
Proof.
  induction laws as [| P laws IH]; simpl; intros T e; [intros [<- | []]; simpl; lra |].
  intros (? & <- & ([x y] & <- & []%in_prod_iff)%in_map_iff)%in_map_iff.
  apply Rmult_le_pos; eauto.
Qed.
Lemma total_mean {A} (P : law A) : sum P snd = mean P (fun _ => 1).
Proof. apply sum_ext. intros. lra. Qed.
Lemma is_law_together {A B} (f : B -> law A) l :
  (forall i, is_law (f i)) -> is_law (together (map f l)).
Proof.
  intros T. split.
  - apply together_nonneg. intros P e (i & <- & _)%in_map_iff. apply T.
  - rewrite total_mean. induction l; cbn [map]; [unfold mean; simpl; lra |].
    now rewrite mean_together, mean_const.
Qed.

(** The product of the elements t at the queues x, if these have the lengths ns. *)
Fixpoint elements j ns (t x : list (list bool)) := match ns, t, x with
  | [], _, [] => 1
  | n :: ns, p :: t, q :: x => match element j p q with
    | 0 => 0 | c => if (length q =? n)%nat then c * elements j ns t x else 0 end
  | _, _, _ => 0 end%Z.

Lemma Pr_queues j {I} (n : I -> nat) (w : I -> list bool) l : forall x,
  Pr (together (map (fun i => fair (n i)) l))
    (fun fillers => map (fun '(i, f) => firstn (n i) (w i ++ f)) (combine l fillers)) x =
  weigh (choices (map (fun i => expand j (firstn (n i) (w i))) l))
    (fun t => IZR (elements j (map n l) t x)) / 2 ^ list_sum (map n l).
Proof.
  induction l as [| i l IH]; intros x.
  { unfold Pr, mean, weigh, ind. destruct x; simpl; lra. }
  unfold Pr in *. cbn [map]. rewrite mean_together, weigh_choices. cbn [combine map].
  erewrite mean_ext by (intros; apply Pr_cons). destruct x as [| q x].
  - rewrite mean_zero by easy. unfold weigh. rewrite sum_zero; [lra |]. intros.
    rewrite sum_zero; [lra |]. intros. unfold ind. simpl. lra.
  - rewrite mean_scal_r. unfold Pr. rewrite IH.
    fold (Pr (fair (n i)) (fun f => firstn (n i) (w i ++ f)) q). rewrite (Pr_queue_expanded j).
    set (rest := weigh (choices _) _). symmetry.
    rewrite (weigh_ext _ _ (fun t => rest * (ind (length q =? n i)%nat * IZR (element j t q)))).
    + rewrite weigh_scal. simpl list_sum. rewrite pow_add. field. split; apply pow_nonzero; lra.
    + intros t. unfold rest. rewrite Rmult_comm, <- weigh_scal. apply weigh_ext. intros o.
      cbn [elements]. destruct (element j t q), (length q =? n i)%nat; rewrite ?mult_IZR;
        unfold ind; cbn [Z.b2z]; lra.
Qed.
