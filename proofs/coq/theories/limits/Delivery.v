(** However the delivered bits are counted, they number between 0 and I(S; V). *)
From Pncsec Require Export Vectors.

Section Delivery.
  Context {W T B : Type} `{Discrete T} `{Discrete B} (P : law W) (L : is_law P).
  Context (S : W -> T) (V : W -> B).

  (** To rule out all but a share 1 / odds of the secrets is to learn lg odds bits. *)
  Lemma ruled_out_le (allowed : B -> T -> bool) (odds : B -> R) : (forall v, 0 < odds v) ->
    (forall v, Pr P (fun w => allowed v (S w)) true <= / odds v) ->
    (forall w, possible P w -> allowed (V w) (S w) = true) ->
    mean P (fun w => lg (odds (V w))) <= MI P S V.
  Proof.
    intros Pos Share Right.
    set (g p := Pr P S (fst p) * (if eq_dec (allowed (snd p) (fst p)) true then 1 else 0)
                * (odds (snd p) * Pr P V (snd p))).
    set (r w := g ((S & V) w) / Pr P (S & V) ((S & V) w)).
    assert (G : forall w, possible P w ->
                  g ((S & V) w) = odds (V w) * (Pr P S (S w) * Pr P V (V w))).
    { intros w I%Right. unfold g. simpl. destruct eq_dec; [lra | tauto]. }
    destruct (gibbs P r L) as [Le _].
    - intros w I. unfold r. rewrite G; auto 6 with law.
    - eapply Rle_trans; [apply (mean_ratio_le P _ (list_prod (values P S) (values P V))) |].
      + auto with law.
      + intros p. specialize (Pos (snd p)). unfold g.
        repeat apply Rmult_le_pos; auto with law; [destruct eq_dec |]; lra.
      + rewrite sum_prod, sum_swap, <- (Pr_total P L V _ (values_cover P V)).
        apply sum_le. intros v _. unfold g. simpl.
        rewrite sum_scal_r, <- (mean_by_value P S _ _ (values_cover P S)).
        specialize (Pos v). pose proof (Pr_nonneg P L V v).
        eapply Rle_trans; [apply Rmult_le_compat_r; [nra | apply Share] | right; field; lra].
    - rewrite MI_mean by auto. apply Rminus_le. rewrite <- mean_minus.
      erewrite mean_ext_possible; eauto. intros w I. unfold r.
      change (S w, V w) with ((S & V) w). rewrite G, !lg_div, (lg_mult (odds _)); auto with law.
      lra.
  Qed.

  Lemma delivers_bounds bits : delivers P S V bits -> 0 <= bits <= MI P S V.
  Proof.
    intros [decode Right | queue decode Fair Right |]; rewrite ?surely_possible in *.
    - split; [now apply Ent_nonneg |].
      assert (E : cEnt P S V = 0); [| unfold cEnt, MI in *; lra].
      apply cEnt_zero; auto. intros v w Iv%Right Iw%Right. congruence.
    - split; [apply mean_nonneg; auto using pos_INR |].
      erewrite mean_ext by (intros; symmetry; apply lg_pow2).
      apply (ruled_out_le
        (fun v s => if eq_dec (firstn (length (decode v)) (queue s)) (decode v)
                    then true else false)
        (fun v => 2 ^ length (decode v))).
      + intros. apply pow_lt. lra.
      + intros v. eapply Rle_trans; [| apply Fair]. apply Pr_le; auto.
        intros w _. now destruct eq_dec.
      + intros w I%Right. now destruct eq_dec.
    - split; [now apply MI_nonneg | lra].
  Qed.
End Delivery.
