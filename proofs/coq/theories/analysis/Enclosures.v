(** Numerical bounds, by interval arithmetic on integers. Only this file loads Interval. *)
Set Warnings "-ambiguous-paths".
From Interval Require Import Tactic.
From Pncsec Require Import Logarithms Stirling.

Lemma log2_e_digits : 1.4426 < log2_exp 1 < 1.4427.
Proof. unfold log2_exp. split; interval with (i_prec 30). Qed.

Lemma stirling n :
  let x := IZR n in let c := log2_exp 1 in
  let area := x * log2 n - c * (x - 1) in
  let weighted := x * x * log2 n / 2 - c * (x * x - 1) / 4 in
  7213 / 5000 < c /\ 14427 / 10000 > c /\ ((n >= 1)%Z ->
    area <= log2_factorial n /\ log2_factorial n <= area + log2 n / 2 /\
    weighted - x * log2 n / 2 <= log2_hyperfactorial (n - 1) <= weighted).
Proof.
  pose proof log2_e_digits. cbv zeta. split; [| split]; try lra. intros Hn%Z.ge_le.
  pose proof (stirling_factorial n Hn). pose proof (stirling_hyperfactorial n Hn).
  cbv zeta in *. tauto.
Qed.

Fixpoint factorial (n : nat) : Z := match n with O => 1 | S m => factorial m * Z.of_nat n end.

Lemma factorial_positive n : (0 < factorial n)%Z.
Proof. induction n; cbn [factorial]; lia. Qed.

Lemma log2_of_factorial n : log2_factorial n = log2 (factorial (Z.to_nat n)).
Proof.
  unfold log2_factorial. induction (Z.to_nat n) as [| m IH]; [exact (eq_sym log2_one) |].
  cbn [series factorial]. rewrite IH, log2_product; auto using factorial_positive with zarith.
Qed.

(** Rational bounds on log2 (n!). Those at n <= 2 are exact, which no interval can show. *)
Ltac by_enclosure :=
  rewrite log2_of_factorial;
  match goal with |- context [log2 ?n] => let m := eval vm_compute in n in change n with m end;
  rewrite ?log2_one, ?log2_two; split; first [lra | unfold log2; interval with (i_prec 80)].
