(** The complex numbers of the specification form a field. *)
From Coq Require Export Field.
From Pncsec Require Export Sums.
Export Complex.

Definition c1 : C := (1, 0).

Lemma norm_positive (a : C) : a <> c0 -> 0 < fst a ^ 2 + snd a ^ 2.
Proof.
  destruct a as [x y]. intros A. cbn [fst snd].
  destruct (Req_dec x 0), (Req_dec y 0); [subst; easy | nra..].
Qed.

Lemma complex_field : field_theory c0 c1 cadd cmul csub copp cdiv cinv eq.
Proof.
  split; [split; intros; apply injective_projections; simpl; ring | | easy |].
  - intros [=]. lra.
  - intros a A%norm_positive. apply injective_projections; simpl in *; field; lra.
Qed.
Add Field complex : complex_field.
