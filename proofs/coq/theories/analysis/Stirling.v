(** The elementary Stirling bounds, by induction from two bounds on log2 (n + 1) - log2 n. *)
Set Warnings "-ambiguous-paths".
From Coquelicot Require Import Coquelicot.
From Pncsec Require Import Logarithms.

Lemma rises (f slope : R -> R) a b :
  a < b -> (forall x, a <= x -> is_derive f x (slope x) /\ 0 <= slope x) -> f a <= f b.
Proof.
  intros Hab H. destruct (MVT_cor2 f slope a b Hab) as (c & E & Hc).
  - intros c Hc. now apply is_derive_Reals, H.
  - destruct (H c); nra.
Qed.

(** The midpoint rule falls short of the integral of 1/x, and the trapezoid rule exceeds it. *)
Lemma ln_midpoint a b : 0 < a < b -> 2 * (b - a) / (a + b) <= ln b - ln a.
Proof.
  intros H. set (f x := ln x - 2 * (x - a) / (a + x)). enough (f a <= f b) by (unfold f in *; lra).
  apply (rises f (fun x => (x - a) ^ 2 / (x * (a + x) ^ 2))); [easy |]. split.
  - unfold f. auto_derive; [lra | field; lra].
  - apply Rdiv_le_0_compat; [apply pow2_ge_0 | apply Rmult_lt_0_compat; nra].
Qed.

Lemma ln_trapezoid a b : 0 < a < b -> ln b - ln a <= (b / a - a / b) / 2.
Proof.
  intros H. set (f x := (x / a - a / x) / 2 - ln x). enough (f a <= f b) by (unfold f in *; lra).
  apply (rises f (fun x => (x - a) ^ 2 / (2 * a * x ^ 2))); [easy |]. split.
  - unfold f. auto_derive; [lra | field; lra].
  - apply Rdiv_le_0_compat; [apply pow2_ge_0 | apply Rmult_lt_0_compat; nra].
Qed.

Lemma log2_step n : (1 <= n)%Z ->
  let x := IZR n in let d := log2 (n + 1) - log2 n in
  2 * log2_exp 1 <= (2 * x + 1) * d /\ 2 * x * (x + 1) * d <= (2 * x + 1) * log2_exp 1.
Proof.
  intros Hn%IZR_le x d. fold x in Hn. pose proof log2_e_range as Hc. pose proof ln2_pos.
  replace d with ((ln (x + 1) - ln x) * log2_exp 1)
    by (unfold d, x, log2, log2_exp; rewrite plus_IZR; field; lra).
  rewrite <- !Rmult_assoc. split; apply Rmult_le_compat_r; try lra.
  - eapply Rle_trans; [| apply Rmult_le_compat_l, ln_midpoint; lra]. right. field. lra.
  - eapply Rle_trans; [apply Rmult_le_compat_l, ln_trapezoid; nra |]. right. field. lra.
Qed.

Lemma stirling_factorial n : (1 <= n)%Z ->
  let area := IZR n * log2 n - log2_exp 1 * (IZR n - 1) in
  area <= log2_factorial n <= area + log2 n / 2.
Proof.
  revert n. apply induction_from; cbv zeta.
  - change (log2_factorial 1) with (0 + log2 1). rewrite log2_one. lra.
  - intros n Hn. rewrite (log2_factorial_succ n), plus_IZR by lia.
    destruct (log2_step n Hn) as [Low High]. apply IZR_le in Hn. pose proof log2_e_range.
    assert (IZR n * (log2 (n + 1) - log2 n) <= log2_exp 1)
      by (apply (Rmult_le_reg_l (IZR n + 1)); lra).
    lra.
Qed.

Lemma stirling_hyperfactorial n : (1 <= n)%Z ->
  let area := IZR n * IZR n * log2 n / 2 - log2_exp 1 * (IZR n * IZR n - 1) / 4 in
  area - IZR n * log2 n / 2 <= log2_hyperfactorial (n - 1) <= area.
Proof.
  revert n. apply induction_from; cbv zeta.
  - change (log2_hyperfactorial (1 - 1)) with 0. rewrite log2_one. lra.
  - intros n Hn. rewrite Z.add_simpl_r, (log2_hyperfactorial_pred n) by lia.
    destruct (log2_step n Hn) as [Low High]. rewrite plus_IZR.
    assert (0 <= log2 n < log2 (n + 1))
      by (split; [apply log2_not_negative | apply log2_increasing]; lia).
    apply IZR_le in Hn. split; [lra |].
    apply (Rmult_le_compat_l (2 * IZR n + 1)) in Low; nra.
Qed.
