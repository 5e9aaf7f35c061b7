(** Finite probability, entropy and mutual information, as in a textbook.

    sum l f      the sum of f over the list l     Pr P X x      P(X = x)
    law A        outcomes with probabilities      Ent P X       H(X), in bits
    mean P f     E[f]                             cEnt P X Y    H(X | Y)
    X & Y        the pair (X, Y)                  MI P X Y      I(X; Y)
    P ** Q       two independent draws            cMI P X Y W   I(X; Y | W) *)
From Coq Require Export Reals ZArith List Bool.
From Pncsec Require Export Formulas.
Export ListNotations.
Open Scope R_scope.

Class Discrete (A : Type) := eq_dec : forall x y : A, {x = y} + {x <> y}.
#[export] Instance discrete_bool : Discrete bool := bool_dec.
#[export] Instance discrete_nat : Discrete nat := Nat.eq_dec.
#[export] Instance discrete_Z : Discrete Z := Z.eq_dec.
#[export] Instance discrete_R : Discrete R := Req_EM_T.
#[export] Instance discrete_list {A} (d : Discrete A) : Discrete (list A) := list_eq_dec d.
#[export] Instance discrete_pair {A B} (a : Discrete A) (b : Discrete B) : Discrete (A * B) :=
  ltac:(intros x y; decide equality).

Definition sum {A} (l : list A) (f : A -> R) : R := fold_right (fun a s => f a + s) 0 l.
Definition lg (x : R) : R := ln x / ln 2.

Definition law (A : Type) := list (A * R).
Definition is_law {A} (P : law A) := (forall e, In e P -> 0 <= snd e) /\ sum P snd = 1.
Definition uniform {A} (l : list A) : law A := map (fun a => (a, / INR (length l))) l.
Definition product {A B} (P : law A) (Q : law B) : law (A * B) :=
  map (fun e => (fst (fst e), fst (snd e), snd (fst e) * snd (snd e))) (list_prod P Q).
Definition both {W A B} (X : W -> A) (Y : W -> B) (w : W) := (X w, Y w).
Infix "**" := product (at level 40, left associativity).
Infix "&" := both (at level 41, left associativity).

Definition mean {W} (P : law W) (f : W -> R) : R := sum P (fun e => snd e * f (fst e)).
Definition Pr {W A} `{Discrete A} (P : law W) (X : W -> A) (x : A) : R :=
  mean P (fun w => if eq_dec (X w) x then 1 else 0).
Definition values {W A} `{Discrete A} (P : law W) (X : W -> A) : list A :=
  nodup eq_dec (map (fun e => X (fst e)) P).
Definition Ent {W A} `{Discrete A} (P : law W) (X : W -> A) : R :=
  - sum (values P X) (fun x => Pr P X x * lg (Pr P X x)).

Section Measures.
  Context {W A B C : Type} `{Discrete A} `{Discrete B} `{Discrete C} (P : law W).
  Definition cEnt (X : W -> A) (Y : W -> B) := Ent P (X & Y) - Ent P Y.
  Definition MI (X : W -> A) (Y : W -> B) := Ent P X + Ent P Y - Ent P (X & Y).
  Definition cMI (X : W -> A) (Y : W -> B) (V : W -> C) :=
    Ent P (X & V) + Ent P (Y & V) - Ent P (X & Y & V) - Ent P V.
  Definition independent (X : W -> A) (Y : W -> B) :=
    forall x y, Pr P (X & Y) (x, y) = Pr P X x * Pr P Y y.
End Measures.

(** n fair bits, and M-PAM. *)
Fixpoint words (n : nat) : list (list bool) :=
  match n with O => [[]] | S m => map (cons false) (words m) ++ map (cons true) (words m) end.
Definition fair (n : nat) : law (list bool) := uniform (words n).
Definition pam (size : Z) : list Z :=
  map (fun i => 2 * Z.of_nat i - (size - 1))%Z (seq 0 (Z.to_nat size)).

(** R̂ = H(X_A | X_A + X_B), for uniform and independent PAM symbols. *)
Definition R_hat (ma mb : Z) : R :=
  cEnt (uniform (pam ma) ** uniform (pam mb)) fst (fun x => (fst x + snd x)%Z).
