(** The copy lemma (Zhang and Yeung, 1998). Draw an outcome v, and then an outcome w from the law
    given Z = Z v. Each has the law P, they agree on Z, and given Z they are independent. *)
From Pncsec Require Export Conditional.

Section Copy.
  Context {W C : Type} `{Discrete C} (P : law W) (L : is_law P) (Z : W -> C).

  Definition link v w := (if eq_dec (Z w) (Z v) then 1 else 0) / Pr P Z (Z v).
  Definition with_copy : law (W * W) :=
    map (fun e => (fst e, snd e * link (fst (fst e)) (snd (fst e)))) (P ** P).

  Lemma mean_with_copy f :
    mean with_copy f = mean P (fun v => mean P (fun w => link v w * f (v, w))).
  Proof.
    transitivity (mean (P ** P) (fun e => link (fst e) (snd e) * f e));
      [| now rewrite mean_product].
    unfold mean, with_copy. rewrite sum_map. apply sum_ext. intros [[]]. simpl. lra.
  Qed.
  Lemma mean_link f : mean P (fun v => mean P (fun w => link v w * f v)) = mean P f.
  Proof.
    apply mean_ext_possible; auto. intros v T%(Pr_pos P L Z). unfold link, Rdiv.
    rewrite !mean_scal_r. fold (Pr P Z (Z v)). field. lra.
  Qed.

  Lemma original_law f : mean with_copy (fun e => f (fst e)) = mean P f.
  Proof. rewrite mean_with_copy. apply mean_link. Qed.
  Lemma copy_law f : mean with_copy (fun e => f (snd e)) = mean P f.
  Proof.
    rewrite mean_with_copy, mean_swap, <- (mean_link f). do 2 (apply mean_ext; intros ?).
    unfold link. simpl. do 2 destruct eq_dec; congruence || lra.
  Qed.

  Lemma is_law_with_copy : is_law with_copy.
  Proof.
    split.
    - intros ? (e & <- & I)%in_map_iff. apply Rmult_le_pos; [now apply (is_law_product P P) |].
      apply Rmult_le_pos; [destruct eq_dec; lra |].
      destruct (Pr_nonneg P L Z (Z (fst (fst e)))) as [| <-]; [left | rewrite Rinv_0; lra].
      now apply Rinv_0_lt_compat.
    - rewrite <- (mean_const P L 1), <- original_law. apply sum_ext. intros. lra.
  Qed.

  Lemma copy_agrees e : possible with_copy e -> Z (snd e) = Z (fst e).
  Proof.
    intros (p & (d & [= <- <-] & _)%in_map_iff & T). unfold link in T. destruct eq_dec; auto. lra.
  Qed.

  Theorem copy_independent {A B} `{Discrete A} `{Discrete B} (X : W -> A) (Y : W -> B) :
    cMI with_copy (fun e => X (fst e)) (fun e => Y (snd e)) (fun e => Z (fst e)) = 0.
  Proof.
    apply (cMI_factors _ is_law_with_copy _ _ _
      (fun x z => Pr P (X & Z) (x, z)) (fun y z => Pr P (Y & Z) (y, z) * / Pr P Z z)).
    intros x y z. unfold Pr at 1. rewrite mean_with_copy, !Pr_both, <- mean_scal_r.
    apply mean_ext. intros v. rewrite <- mean_scal_r, <- mean_scal_l. apply mean_ext. intros w.
    unfold link, both. cbn [fst snd]. destruct (eq_dec (X v, Y w, Z v)) as [[= <- <- <-] |].
    - repeat destruct eq_dec; congruence || lra.
    - destruct (eq_dec (X v) x), (eq_dec (Y w) y), (eq_dec (Z v) z); congruence || lra.
  Qed.
End Copy.
