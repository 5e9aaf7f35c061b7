(** I(X; Y | V) is 0 exactly when the joint pmf factorises for each value of V. *)
From Pncsec Require Export Entropy.

Section Conditional.
  Context {W A B C : Type} `{Discrete A} `{Discrete B} `{Discrete C} (P : law W) (L : is_law P).
  Context (X : W -> A) (Y : W -> B) (V : W -> C).

  Let split_pmf t :=
    Pr P (X & V) (fst (fst t), snd t) * Pr P (Y & V) (snd (fst t), snd t) / Pr P V (snd t).
  Let ratio w := split_pmf ((X & Y & V) w) / Pr P (X & Y & V) ((X & Y & V) w).

  Lemma ratio_is w : ratio w = Pr P (X & V) ((X & V) w) * Pr P (Y & V) ((Y & V) w)
    / Pr P V (V w) / Pr P (X & Y & V) ((X & Y & V) w).
  Proof. reflexivity. Qed.

  Lemma cMI_ratio : cMI P X Y V = - mean P (fun w => lg (ratio w)).
  Proof.
    unfold cMI. rewrite !Ent_mean, <- mean_plus, <- !mean_minus, <- mean_opp.
    apply mean_ext_possible; auto. intros w I.
    rewrite ratio_is, !lg_div, lg_mult; auto with law. lra.
  Qed.

  Lemma mean_ratio : mean P ratio <= 1.
  Proof.
    eapply Rle_trans; [apply mean_ratio_le |].
    - do 2 (apply covers_both; [| apply values_cover]). apply values_cover.
    - intros t. repeat apply Rmult_le_pos; auto with law.
      destruct (Pr_nonneg P L V (snd t)) as [| <-]; [left | rewrite Rinv_0; lra].
      now apply Rinv_0_lt_compat.
    - rewrite sum_prod, sum_swap, <- (Pr_total P L V _ (values_cover P V)).
      apply sum_le. intros v _. unfold split_pmf, Rdiv. simpl. rewrite sum_scal_r, sum_prod. simpl.
      erewrite sum_ext by (intros; apply sum_scal_l).
      rewrite sum_scal_r, !Pr_marginal by apply values_cover.
      destruct (Req_dec (Pr P V v) 0) as [-> | N]; [lra | right; now field].
  Qed.

  Lemma cMI_pos x y v : 0 < Pr P (X & Y & V) (x, y, v) ->
    Pr P (X & V) (x, v) / Pr P V v <> Pr P (X & Y & V) (x, y, v) / Pr P (Y & V) (y, v) ->
    0 < cMI P X Y V.
  Proof.
    intros T N. destruct (cMI_nonneg P L X Y V) as [| E]; auto. destruct N.
    destruct (Pr_zero_or_possible P L (X & Y & V) (x, y, v)) as [| (w & I & [= <- <- <-])]; [lra |].
    assert (R1 : ratio w = 1).
    { apply (gibbs P ratio L); auto using mean_ratio; [| rewrite cMI_ratio in E; lra].
      intros. rewrite ratio_is. auto with law. }
    pose proof (Pr_pos P L V w I). pose proof (Pr_pos P L (Y & V) w I) as TY.
    change ((Y & V) w) with (Y w, V w) in TY.
    rewrite <- (Rmult_1_l (Pr P (X & Y & V) _)), <- R1.
    unfold ratio, split_pmf. change ((X & Y & V) w) with (X w, Y w, V w). simpl. field. lra.
  Qed.

  Lemma cMI_factors f g : (forall x y v, Pr P (X & Y & V) (x, y, v) = f x v * g y v) ->
    cMI P X Y V = 0.
  Proof.
    intros E. set (F v := sum (values P X) (fun x => f x v)).
    set (G v := sum (values P Y) (fun y => g y v)).
    assert (EX : forall x v, Pr P (X & V) (x, v) = f x v * G v).
    { intros. rewrite <- (Pr_marginal P Y _ _ _ (values_cover P Y)). unfold G.
      rewrite <- sum_scal_l. apply sum_ext. intros y. rewrite <- E.
      apply Pr_ext. unfold both. split; congruence. }
    assert (EY : forall y v, Pr P (Y & V) (y, v) = F v * g y v).
    { intros. rewrite <- (Pr_marginal P X _ _ _ (values_cover P X)). unfold F.
      rewrite <- sum_scal_r. apply sum_ext. intros x. rewrite <- E.
      apply Pr_ext. unfold both. split; congruence. }
    assert (EV : forall v, Pr P V v = F v * G v).
    { intros. rewrite <- (Pr_marginal P X _ _ _ (values_cover P X)). unfold F.
      rewrite <- sum_scal_r. apply sum_ext. auto. }
    rewrite cMI_ratio, (mean_ext_possible P L _ (fun _ => 0)), mean_const; auto; [lra |].
    intros w I. rewrite <- lg_1. f_equal.
    pose proof (Pr_pos P L V w I) as TV. pose proof (Pr_pos P L (X & Y & V) w I) as T.
    unfold ratio, split_pmf. change ((X & Y & V) w) with (X w, Y w, V w) in *. simpl.
    rewrite E, EX, EY, EV in *. field. repeat split; intros Z; rewrite Z in *; lra.
  Qed.

  Lemma cMI_given_nothing v : (forall w, V w = v) -> cMI P X Y V = MI P X Y.
  Proof.
    intros E. unfold cMI, MI. rewrite (Ent_const P L V v) by auto.
    rewrite (Ent_same P L (X & V) X), (Ent_same P L (Y & V) Y), (Ent_same P L (X & Y & V) (X & Y));
      lra || by_parts.
  Qed.
End Conditional.
