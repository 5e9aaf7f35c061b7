(** The limits and integrals that sympy evaluates. The tactics do not depend on the order in which
    sympy writes the parts of a sum or a product. *)
Set Warnings "-ambiguous-paths".
From Coquelicot Require Import Coquelicot.
From Pncsec Require Import Logarithms.

Ltac by_algebra :=
  pose proof ln2_pos; pose proof PI_RGT_0; field; repeat split; lra.

Lemma limit_of_hyperbola (f : R -> R) (l : R) :
  (forall x, 0 < x -> f x = l + (f 1 - l) / x) -> is_lim f p_infty l.
Proof.
  intros H. apply (is_lim_ext_loc (fun x => l + (f 1 - l) * / x)).
  - exists 0. intros x Hx. now rewrite (H x).
  - replace (Finite l) with (Finite (l + (f 1 - l) * 0)) by (f_equal; ring).
    apply is_lim_plus'; [apply is_lim_const |].
    apply (is_lim_scal_l _ _ _ 0), (is_lim_inv _ _ p_infty); [apply is_lim_id | easy].
Qed.

Ltac by_hyperbola := intros; apply limit_of_hyperbola; intros; by_algebra.

Lemma limit_of_line_over_power a b (f : R -> R) :
  (forall x, f x = (a + b * x) * Rpower 2 (-1 * x)) -> is_lim f p_infty 0.
Proof.
  intros H. pose proof ln2_pos.
  set (g y := a * exp y - b / ln 2 * (y * exp y)).
  apply (is_lim_ext (fun x => g (-1 * x * ln 2))).
  { intros x. rewrite H. unfold g, Rpower. by_algebra. }
  apply (is_lim_comp g _ _ _ m_infty); [| | now exists 0].
  - replace 0 with (a * 0 - b / ln 2 * 0) by ring.
    apply is_lim_minus'; apply (is_lim_scal_l _ _ _ 0);
      [apply is_lim_exp_m | apply is_lim_mul_exp_m].
  - apply is_lim_spec. intros M. exists (- M / ln 2). intros x Hx%Rlt_div_l; lra.
Qed.

Ltac by_line_over_power a b := apply (limit_of_line_over_power a b); intros; ring.

(** A carrier with c cycles in each period T, correlated with itself from a to b. *)
Definition carrier (c T t : R) := 2 / T * cos (2 * PI * c / T * t) ^ 2.

Lemma carrier_integral c T a b : 0 < c -> 0 < T ->
  is_RInt (carrier c T) a b
    ((b - a) / T + (sin (4 * PI * c * b / T) - sin (4 * PI * c * a / T)) / (4 * PI * c)).
Proof.
  intros Hc HT. set (F t := t / T + sin (4 * PI * c * t / T) / (4 * PI * c)).
  replace (_ + _) with (F b - F a) by (unfold F; by_algebra).
  apply (is_RInt_derive F); intros t _; unfold carrier, F.
  - auto_derive; [easy |].
    replace (4 * PI * c * t * / T) with (2 * (2 * PI * c / T * t)) by by_algebra.
    rewrite cos_2a_cos. by_algebra.
  - apply (ex_derive_continuous (V := R_NormedModule)). now auto_derive.
Qed.

Lemma same_integral (f g : R -> R) (a b v a' b' v' : R) :
  is_RInt f a b v -> (forall t, f t = g t) -> a = a' -> b = b' -> v = v' -> is_RInt g a' b' v'.
Proof. intros H E <- <- <-. now apply (is_RInt_ext f). Qed.

Ltac same_argument f :=
  try match goal with |- ?l = ?r =>
    match l with context [f ?x] =>
      match r with context [f ?y] => replace x with y by by_algebra end end end.

Ltac by_integral known :=
  eapply same_integral; [apply known; assumption | ..];
  unfold carrier; intros; same_argument cos; same_argument sin; by_algebra.

Ltac by_carrier c T a b :=
  eapply same_integral; [apply (carrier_integral c T a b); lra | easy | easy | easy |].

Lemma previous_symbol_integral delay T : 0 < T ->
  is_RInt (carrier 1 T) (- delay) 0 (delay / T + sin (4 * PI * delay / T) / (4 * PI)).
Proof.
  intros. by_carrier 1 T (- delay) 0.
  replace (4 * PI * 1 * 0 / T) with 0 by lra.
  replace (4 * PI * 1 * - delay / T) with (- (4 * PI * delay / T)) by lra.
  rewrite sin_0, sin_neg. by_algebra.
Qed.

Lemma current_symbol_integral delay T : 0 < T ->
  is_RInt (carrier 1 T) 0 (T - delay) (1 - delay / T - sin (4 * PI * delay / T) / (4 * PI)).
Proof.
  intros. by_carrier 1 T 0 (T - delay).
  replace (4 * PI * 1 * 0 / T) with 0 by lra.
  replace (4 * PI * 1 * (T - delay) / T) with (- (4 * PI * delay / T) + 2 * INR 2 * PI)
    by (simpl; by_algebra).
  rewrite sin_0, sin_period, sin_neg. by_algebra.
Qed.

Lemma faster_carrier_integral T : 0 < T -> is_RInt (carrier 2 T) (- T / 8) 0 (1 / 8).
Proof.
  intros. by_carrier 2 T (- T / 8) 0.
  replace (4 * PI * 2 * 0 / T) with 0 by lra.
  replace (4 * PI * 2 * (- T / 8) / T) with (- PI) by by_algebra.
  rewrite sin_0, sin_neg, sin_PI. by_algebra.
Qed.
