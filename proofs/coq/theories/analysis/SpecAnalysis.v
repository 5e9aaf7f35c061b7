From Pncsec Require Export Spec.

(** * The closed forms and their limits

    [bound], [rate_bob], [rate_coop] and [gap_coop] are generated from the formulas that Python
    runs. [log2 n] is [lg (IZR n)]. *)

Definition tends_to (f : Z -> R) (limit : R) : Prop :=
  forall margin, 0 < margin -> exists N, forall n, (N <= n)%Z -> Rabs (f n - limit) < margin.

(** Theorem 1: H(X_A | Y) has the closed form. *)
Definition thm1 : Prop := forall ma mb, (1 <= ma <= mb)%Z -> R_hat ma mb = bound ma mb.

(** H(X_A | Y) tends to log2 M_A as M_B grows. *)
Definition thm1_limit : Prop := forall ma, (1 <= ma)%Z -> tends_to (R_hat ma) (log2 ma).

(** So do the closed forms of Bob's rate and the cooperative rate. *)
Definition rate_limits : Prop :=
  forall ma, tends_to (rate_bob ma) (log2 ma) /\ tends_to (rate_coop ma) (log2 ma).

(** At M_B = ratio * M_A, the gap between H(X_A | Y) and the closed form of the cooperative rate
    tends to (4 - log2(e)/2) / ratio. *)
Definition gap_coop_limit : Prop :=
  forall ratio, (1 <= ratio)%Z ->
    let gap ma := Rabs (R_hat ma (ratio * ma) - rate_coop ma (ratio * ma)) in
    (forall ma, (1 <= ma)%Z -> gap_coop ma (ratio * ma) = gap ma) /\
    tends_to gap ((4 - lg (exp 1) / 2) / IZR ratio).

(** With M-PAM for both users, the real sum leaks less than 1 bit of a symbol, and that tends to
    log2(e)/2. *)
Definition real_sum_leak : Prop :=
  let leak m := MI (uniform (pam m) ** uniform (pam m)) fst (fun x => (fst x + snd x)%Z) in
  (forall m, (1 <= m)%Z -> leak m < 1) /\ tends_to leak (lg (exp 1) / 2).
