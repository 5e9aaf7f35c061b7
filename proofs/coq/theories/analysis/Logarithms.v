(** Powers of two, logarithms to base two, and the sums [series]. *)
From Pncsec Require Export Sums.

Lemma pow2_pow n : (0 <= n -> pow2 n = 2 ^ n)%Z.
Proof. intros. unfold pow2. destruct (Z.leb_spec n 0); [now replace n with 0%Z by lia | easy]. Qed.

Lemma pow2_base n : (n <= 0 -> pow2 n = 1)%Z.
Proof. intros. unfold pow2. destruct (Z.leb_spec n 0); lia. Qed.

Lemma pow2_positive n : (0 < pow2 n)%Z.
Proof. unfold pow2. destruct (Z.leb_spec n 0); [lia | apply Z.pow_pos_nonneg; lia]. Qed.

Lemma pow2_plus m n : (0 <= m -> 0 <= n -> pow2 (m + n) = pow2 m * pow2 n)%Z.
Proof. intros. rewrite !pow2_pow by lia. now apply Z.pow_add_r. Qed.

Lemma pow2_succ n : (0 <= n -> pow2 (n + 1) = 2 * pow2 n)%Z.
Proof. intros. rewrite pow2_plus by lia. change (pow2 1) with 2%Z. lia. Qed.

Lemma pow2_pred n : (0 < n -> pow2 n = 2 * pow2 (n - 1))%Z.
Proof. intros. rewrite <- pow2_succ by lia. f_equal. lia. Qed.

Lemma log2_lg n : log2 n = lg (IZR n).
Proof. reflexivity. Qed.

Lemma log2_one : log2 1 = 0.
Proof. exact lg_1. Qed.

Lemma log2_two : log2 2 = 1.
Proof. exact lg_2. Qed.

Lemma log2_product a b : (0 < a)%Z -> (0 < b)%Z -> log2 (a * b) = log2 a + log2 b.
Proof. intros. rewrite !log2_lg, mult_IZR. apply lg_mult; now apply IZR_lt. Qed.

Lemma log2_increasing a b : (0 < a < b)%Z -> log2 a < log2 b.
Proof. intros. apply lg_lt; apply IZR_lt; lia. Qed.

Lemma log2_monotone a b : (0 < a <= b)%Z -> log2 a <= log2 b.
Proof. intros. apply lg_le; [apply IZR_lt | apply IZR_le]; lia. Qed.

Lemma log2_not_negative a : (0 < a)%Z -> 0 <= log2 a.
Proof. intros. rewrite <- log2_one. apply log2_monotone. lia. Qed.

Lemma log2_pow2 n : (0 <= n)%Z -> log2 (pow2 n) = IZR n.
Proof.
  revert n. apply natlike_ind; [exact log2_one |]. intros n Hn IH. unfold Z.succ.
  rewrite pow2_succ, log2_product, IH, log2_two, plus_IZR; auto using pow2_positive with zarith.
  lra.
Qed.

(** f 1 + ... + f n, for an integer n. *)
Definition up_to (f : Z -> R) (n : Z) : R := series f (Z.to_nat n).

Lemma up_to_base f n : (n <= 0)%Z -> up_to f n = 0.
Proof. intros. unfold up_to. now replace (Z.to_nat n) with O by lia. Qed.

Lemma up_to_succ f n : (0 <= n)%Z -> up_to f (n + 1) = up_to f n + f (n + 1)%Z.
Proof.
  intros. unfold up_to. replace (Z.to_nat (n + 1)) with (S (Z.to_nat n)) by lia.
  cbn [series]. do 2 f_equal. lia.
Qed.

Lemma up_to_pred f n : (0 < n)%Z -> up_to f n = up_to f (n - 1) + f n.
Proof. intros. replace n with (n - 1 + 1)%Z at 1 3 by lia. apply up_to_succ. lia. Qed.

Lemma log2_factorial_succ n :
  (0 <= n)%Z -> log2_factorial (n + 1) = log2_factorial n + log2 (n + 1).
Proof. apply (up_to_succ log2). Qed.

Lemma log2_hyperfactorial_pred n :
  (0 < n)%Z -> log2_hyperfactorial n = log2_hyperfactorial (n - 1) + IZR n * log2 n.
Proof. apply (up_to_pred (fun a => IZR a * log2 a)). Qed.

Lemma induction_from (start : Z) (P : Z -> Prop) :
  (P start -> (forall n, start <= n -> P n -> P (n + 1)) -> forall n, start <= n -> P n)%Z.
Proof. intros Hb Hs. apply Z.le_ind; auto. now intros ? ? ->. Qed.

Lemma up_to_ext f g n : (forall a, (1 <= a <= n)%Z -> f a = g a) -> up_to f n = up_to g n.
Proof.
  destruct (Z.le_ge_cases n 0) as [| Hn]; [now rewrite !up_to_base |].
  revert n Hn. refine (induction_from _ _ _ _); [easy |]. intros n Hn IH E.
  rewrite !up_to_succ, IH, E by (intros; try apply E; lia). easy.
Qed.

Lemma log2_e : lg (exp 1) = log2_exp 1.
Proof. unfold lg. now rewrite ln_exp. Qed.

Lemma log2_e_range : 0 < log2_exp 1 < 2.
Proof.
  pose proof ln_lt_2. assert (log2_exp 1 * ln 2 = 1) by (unfold log2_exp; field; lra). nra.
Qed.

(** For the statements that are printed from the z3 kernel's terms. *)
Lemma log2_laws i j : log2 2 = 1 /\ ((i >= 1 /\ j >= 1)%Z ->
  log2 (i * j) = log2 i + log2 j /\ ((i < j)%Z -> log2 i < log2 j)).
Proof.
  split; [exact log2_two | split; intros]; [apply log2_product | apply log2_increasing]; lia.
Qed.

Ltac by_recursion :=
  intros n; destruct (Z.leb_spec n 0);
  [ apply pow2_base + apply (up_to_base log2) + apply (up_to_base (fun a => IZR a * log2 a))
  | apply pow2_pred + apply (up_to_pred log2) + apply log2_hyperfactorial_pred ]; assumption.
