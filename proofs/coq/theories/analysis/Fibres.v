(** The pairs of PAM points with one sum: their number, and Theorem 1. *)
From Pncsec Require Import Spec Entropy Logarithms.

Lemma pam_length m : length (pam m) = Z.to_nat m.
Proof. unfold pam. now rewrite map_length, seq_length. Qed.

Lemma pam_count m : (0 <= m)%Z -> INR (length (pam m)) = IZR m.
Proof. intros. now rewrite pam_length, INR_IZR_INZ, Z2Nat.id. Qed.

Lemma in_pam m x : In x (pam m) <-> exists i, (0 <= i < m /\ x = 2 * i - (m - 1))%Z.
Proof.
  unfold pam. rewrite in_map_iff. split.
  - intros (i & <- & I%in_seq). exists (Z.of_nat i). lia.
  - intros (i & I & ->). exists (Z.to_nat i). rewrite in_seq. lia.
Qed.

Lemma pam_NoDup m : NoDup (pam m).
Proof. apply NoDup_map_on; [lia | apply seq_NoDup]. Qed.

Lemma pam_not_empty m : (1 <= m)%Z -> pam m <> [].
Proof. intros H E. pose proof (pam_length m) as L. rewrite E in L. simpl in L. lia. Qed.

Lemma sum_pam m f : sum (pam m) f = up_to (fun a => f (2 * a - m - 1)%Z) m.
Proof.
  unfold pam, up_to. rewrite sum_map. induction (Z.to_nat m) as [| n IH]; [easy |].
  rewrite seq_S, sum_app, IH, sum_cons, sum_nil, Rplus_0_r. cbn [series]. do 2 f_equal. lia.
Qed.

(** The law of the two symbols, and their sum. [R_hat ma mb] is [cEnt (pams ma mb) fst added]. *)
Definition pams (ma mb : Z) : law (Z * Z) := uniform (pam ma) ** uniform (pam mb).
Definition added (x : Z * Z) : Z := fst x + snd x.

Lemma is_law_pams ma mb : (1 <= ma)%Z -> (1 <= mb)%Z -> is_law (pams ma mb).
Proof. unfold pams. auto using pam_not_empty with law. Qed.

Lemma mean_pams ma mb f : (1 <= ma)%Z -> (1 <= mb)%Z -> mean (pams ma mb) f =
  sum (pam ma) (fun a => sum (pam mb) (fun b => f (a, b))) / (IZR ma * IZR mb).
Proof.
  intros. unfold pams.
  now rewrite product_uniform, mean_uniform, sum_prod, prod_length, mult_INR, !pam_count by lia.
Qed.

(** The generated trapezoid, with either size the larger. *)
Definition fibre_count (ma mb y : Z) : Z := fibre_size (Z.min ma mb) (Z.max ma mb) y.

Lemma fibre_count_ordered ma mb y : (ma <= mb)%Z -> fibre_count ma mb y = fibre_size ma mb y.
Proof. intros. unfold fibre_count. now rewrite Z.min_l, Z.max_r. Qed.

Ltac by_cases :=
  repeat match goal with
  | |- context [(?a <=? ?b)%Z] => destruct (Z.leb_spec a b)
  | |- context [(?a <? ?b)%Z] => destruct (Z.ltb_spec a b)
  | |- context [(?a =? ?b)%Z] => destruct (Z.eqb_spec a b)
  end; cbn [andb].

(** The sum is the s-th from the left if [odd] is 0. No pair reaches it if [odd] is 1. *)
Lemma fibre_count_at ma mb y s odd : (1 <= ma -> 1 <= mb -> 0 <= odd <= 1 ->
  y + ma + mb = 2 * s + odd -> fibre_count ma mb y =
    if odd =? 0 then Z.max 0 (Z.min (Z.min s (ma + mb - s)) (Z.min ma mb)) else 0)%Z.
Proof.
  intros. unfold fibre_count.
  destruct (Z.le_ge_cases ma mb);
    [rewrite (Z.min_l ma mb), (Z.max_r ma mb) | rewrite (Z.min_r ma mb), (Z.max_l ma mb)]; try easy;
    unfold fibre_size; by_cases; Z.div_mod_to_equations; lia.
Qed.

Lemma up_to_interval low high f n : (0 <= n)%Z ->
  (forall a, (1 <= a <= n)%Z -> f a = if ((low <=? a) && (a <=? high))%Z then 1 else 0) ->
  up_to f n = IZR (Z.max 0 (Z.min high n - Z.max low 1 + 1)).
Proof.
  intros Hn. pattern n. revert n Hn. apply induction_from.
  - intros _. rewrite up_to_base by easy. f_equal. lia.
  - intros n Hn IH E. rewrite up_to_succ, IH, E by (intros; try apply E; lia).
    by_cases; rewrite <- plus_IZR; f_equal; lia.
Qed.

Lemma pairs_with_sum ma mb y : (1 <= ma)%Z -> (1 <= mb)%Z ->
  sum (pam ma) (fun a => sum (pam mb) (fun b => if eq_dec (a + b)%Z y then 1 else 0)) =
  IZR (fibre_count ma mb y).
Proof.
  intros Ha Hb.
  assert (exists s odd, 0 <= odd <= 1 /\ y + ma + mb = 2 * s + odd)%Z as (s & odd & Ho & E)
    by (exists ((y + ma + mb) / 2)%Z, ((y + ma + mb) mod 2)%Z; Z.div_mod_to_equations; lia).
  rewrite (fibre_count_at ma mb y s odd) by easy. destruct (Z.eqb_spec odd 0).
  - rewrite sum_pam, (up_to_interval (s + 1 - mb) s); [f_equal; lia | lia |]. intros a A.
    rewrite sum_pam, (up_to_interval (s + 1 - a) (s + 1 - a)); [by_cases; f_equal; lia | lia |].
    intros b B. destruct eq_dec; by_cases; easy || lia.
  - apply sum_zero. intros a (i & _ & ->)%in_pam. apply sum_zero. intros b (j & _ & ->)%in_pam.
    destruct eq_dec; [lia | easy].
Qed.

Lemma Pr_added ma mb y : (1 <= ma)%Z -> (1 <= mb)%Z ->
  Pr (pams ma mb) added y = IZR (fibre_count ma mb y) / (IZR ma * IZR mb).
Proof. intros. unfold Pr. now rewrite mean_pams, <- pairs_with_sum. Qed.

Lemma fibre_count_positive ma mb a b :
  In a (pam ma) -> In b (pam mb) -> (0 < fibre_count ma mb (a + b))%Z.
Proof.
  intros (i & I & ->)%in_pam (j & J & ->)%in_pam.
  rewrite (fibre_count_at _ _ _ (i + j + 1) 0); cbn [Z.eqb]; lia.
Qed.

Lemma outcomes_pams ma mb a b :
  In (a, b) (outcomes (pams ma mb)) <-> In a (pam ma) /\ In b (pam mb).
Proof. unfold pams. now rewrite outcomes_product, !outcomes_uniform. Qed.

Lemma Ent_first ma mb : (1 <= ma)%Z -> (1 <= mb)%Z -> Ent (pams ma mb) fst = log2 ma.
Proof.
  intros. rewrite log2_lg, <- pam_count, <- Ent_uniform; auto using pam_NoDup, pam_not_empty.
  - apply Ent_same_law. intros. apply (Pr_fst _ _ (fun a => a)). auto using pam_not_empty with law.
  - lia.
Qed.

Theorem R_hat_mean ma mb : (1 <= ma)%Z -> (1 <= mb)%Z ->
  R_hat ma mb = mean (pams ma mb) (fun x => log2 (fibre_count ma mb (added x))).
Proof.
  intros Ha Hb. change (R_hat ma mb) with (cEnt (pams ma mb) fst added).
  assert (0 < IZR ma * IZR mb) by (rewrite <- mult_IZR; apply IZR_lt; lia).
  unfold cEnt. rewrite !Ent_mean, <- mean_minus. apply mean_ext_in.
  intros [a b] [A B]%outcomes_pams. rewrite Pr_added, (Pr_ext _ _ (fun x => x) _ (a, b)); auto.
  - unfold pams. rewrite product_uniform, Pr_uniform_point, prod_length, mult_INR, !pam_count;
      auto using NoDup_pairs, pam_NoDup, in_prod with zarith.
    rewrite lg_inv, lg_div, log2_lg; [lra | now apply IZR_lt, fibre_count_positive | easy..].
  - intros [c d]. unfold both, added. rewrite !pair_equal_spec. simpl. lia.
Qed.

(** The sum of g over the heights 1, 2, ..., ma, ..., ma, ..., 2, 1. *)
Lemma trapezoid ma mb g : (1 <= ma <= mb)%Z ->
  up_to (fun s => g (Z.min (Z.min s (ma + mb - s)) ma)) (ma + mb - 1) =
  2 * up_to g (ma - 1) + IZR (mb - ma + 1) * g ma.
Proof.
  intros H. set (f s := g (Z.min (Z.min s (ma + mb - s)) ma)).
  assert (Rising : forall n, (0 <= n)%Z -> (n < ma)%Z -> up_to f n = up_to g n).
  { refine (induction_from _ _ _ _); [easy |]. intros n Hn IH ?.
    rewrite !up_to_succ, IH by lia. unfold f. do 2 f_equal. lia. }
  assert (Flat : forall n, (ma - 1 <= n)%Z -> (n <= mb)%Z ->
    up_to f n = up_to g (ma - 1) + (IZR n - IZR (ma - 1)) * g ma).
  { refine (induction_from _ _ _ _); [intros; rewrite Rising by lia; lra |]. intros n Hn IH ?.
    rewrite up_to_succ, IH, plus_IZR by lia.
    replace (f (n + 1)%Z) with (g ma) by (unfold f; f_equal; lia). lra. }
  assert (Falling : forall n, (mb <= n)%Z -> (n < ma + mb)%Z ->
    up_to f n = up_to f mb + up_to g (ma - 1) - up_to g (ma + mb - 1 - n)).
  { refine (induction_from _ _ _ _); [replace (ma + mb - 1 - mb)%Z with (ma - 1)%Z by lia; lra |].
    intros n Hn IH ?. rewrite up_to_succ, IH, (up_to_pred g (ma + mb - 1 - n)) by lia.
    replace (f (n + 1)%Z) with (g (ma + mb - 1 - n)%Z) by (unfold f; f_equal; lia).
    rewrite Z.sub_add_distr. lra. }
  rewrite Falling, Flat, Z.sub_diag, (up_to_base g 0), plus_IZR, !minus_IZR by lia. lra.
Qed.

(** The mean of any function of the fibre's size. *)
Lemma mean_over_fibres ma mb g : (1 <= ma <= mb)%Z ->
  mean (pams ma mb) (fun x => g (fibre_count ma mb (added x))) =
  (2 * up_to (fun a => IZR a * g a) (ma - 1) + IZR (mb - ma + 1) * (IZR ma * g ma))
    / (IZR ma * IZR mb).
Proof.
  intros H. rewrite (mean_by_value _ added (pam (ma + mb - 1)) (fun y => g (fibre_count ma mb y))).
  - rewrite <- (trapezoid ma mb (fun a => IZR a * g a)) by easy.
    apply (Rmult_eq_reg_r (IZR ma * IZR mb)); [| rewrite <- mult_IZR; apply not_0_IZR; nia].
    assert (0 < IZR ma /\ 0 < IZR mb) by (split; apply IZR_lt; lia).
    rewrite <- sum_scal_r, sum_pam. unfold Rdiv. rewrite Rmult_assoc, Rinv_l, Rmult_1_r by nra.
    apply up_to_ext. intros s S. rewrite Pr_added, (fibre_count_at _ _ _ s 0) by lia. cbn [Z.eqb].
    rewrite Z.max_r, (Z.min_l ma mb) by lia. field. lra.
  - split; [apply pam_NoDup |].
    intros [a b] [(i & I & ->)%in_pam (j & J & ->)%in_pam]%outcomes_pams.
    apply in_pam. exists (i + j)%Z. unfold added. cbn [fst snd]. lia.
Qed.

Ltac to_reals := repeat (rewrite plus_IZR || rewrite minus_IZR || rewrite mult_IZR).

Lemma bound_form ma mb : (1 <= ma <= mb)%Z -> bound ma mb =
  log2 ma + (2 * log2_hyperfactorial (ma - 1) / IZR ma - (IZR ma - 1) * log2 ma) / IZR mb.
Proof. intros. unfold bound. to_reals. field. split; apply not_0_IZR; lia. Qed.

Theorem thm1_holds : thm1.
Proof.
  intros ma mb H. rewrite R_hat_mean, mean_over_fibres, bound_form by lia.
  unfold log2_hyperfactorial, up_to. to_reals. field. split; apply not_0_IZR; lia.
Qed.

Example thm1_example : R_hat 2 4 = 3 / 4.
Proof.
  rewrite thm1_holds, bound_form by lia. change (log2_hyperfactorial (2 - 1)) with (0 + 1 * log2 1).
  rewrite log2_one, log2_two. lra.
Qed.

Example thm1_instance : instance_of thm1.
Proof. now exists 2%Z, 4%Z. Qed.
