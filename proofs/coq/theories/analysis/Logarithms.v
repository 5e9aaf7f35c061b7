(** Powers of two, logarithms to base two, and the sums [series]. *)
From Coq Require Import Lia Lra.
From Pncsec Require Import Spec.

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

Lemma pow2_le m n : (0 <= m <= n -> pow2 m <= pow2 n)%Z.
Proof. intros. rewrite !pow2_pow by lia. apply Z.pow_le_mono_r; lia. Qed.

Lemma pow2_above n : (n < pow2 n)%Z.
Proof.
  destruct (Z.le_gt_cases n 0); [rewrite pow2_base; lia |].
  rewrite pow2_pow by lia. apply Z.pow_gt_lin_r; lia.
Qed.

Lemma ln2_positive : 0 < ln 2.
Proof. pose proof ln_lt_2. lra. Qed.

Lemma log2_lg n : log2 n = lg (IZR n).
Proof. reflexivity. Qed.

Lemma lg_one : lg 1 = 0.
Proof. unfold lg. rewrite ln_1. lra. Qed.

Lemma lg_two : lg 2 = 1.
Proof. unfold lg. pose proof ln2_positive. field. lra. Qed.

Lemma lg_product x y : 0 < x -> 0 < y -> lg (x * y) = lg x + lg y.
Proof. intros. unfold lg. rewrite ln_mult by easy. lra. Qed.

Lemma lg_quotient x y : 0 < x -> 0 < y -> lg (x / y) = lg x - lg y.
Proof.
  intros. unfold lg, Rdiv. rewrite ln_mult, ln_Rinv; auto using Rinv_0_lt_compat. lra.
Qed.

Lemma lg_increasing x y : 0 < x -> x < y -> lg x < lg y.
Proof.
  intros. apply Rmult_lt_compat_r; auto using Rinv_0_lt_compat, ln2_positive, ln_increasing.
Qed.

Lemma lg_monotone x y : 0 < x -> x <= y -> lg x <= lg y.
Proof. intros ? [| ->]; [left; now apply lg_increasing | lra]. Qed.

Lemma log2_one : log2 1 = 0.
Proof. exact lg_one. Qed.

Lemma log2_two : log2 2 = 1.
Proof. exact lg_two. Qed.

Lemma log2_product a b : (0 < a)%Z -> (0 < b)%Z -> log2 (a * b) = log2 a + log2 b.
Proof. intros. rewrite !log2_lg, mult_IZR. apply lg_product; now apply IZR_lt. Qed.

Lemma log2_increasing a b : (0 < a < b)%Z -> log2 a < log2 b.
Proof. intros. apply lg_increasing; apply IZR_lt; lia. Qed.

Lemma log2_monotone a b : (0 < a <= b)%Z -> log2 a <= log2 b.
Proof. intros. apply lg_monotone; [apply IZR_lt | apply IZR_le]; lia. Qed.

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

Lemma log2_factorial_up_to n : log2_factorial n = up_to log2 n.
Proof. reflexivity. Qed.

Lemma log2_hyperfactorial_up_to n : log2_hyperfactorial n = up_to (fun a => IZR a * log2 a) n.
Proof. reflexivity. Qed.

Lemma induction_from (start : Z) (P : Z -> Prop) :
  (P start -> (forall n, start <= n -> P n -> P (n + 1)) -> forall n, start <= n -> P n)%Z.
Proof. intros Hb Hs. apply Z.le_ind; auto. now intros ? ? ->. Qed.
