(** Entropy as a mean, Gibbs's inequality, and Shannon's inequalities from it. *)
From Pncsec Require Export Probability.

(** Y is a function of X, on the outcomes that can happen. *)
Definition determines {W A B} (P : law W) (X : W -> A) (Y : W -> B) :=
  forall v w, possible P v -> possible P w -> X v = X w -> Y v = Y w.

(** Proves [determines] when each part of one tuple is a function of the other's parts. *)
Ltac by_parts :=
  let E := fresh in
  intros ? ? _ _ E; unfold both in *; rewrite ?pair_equal_spec in E;
  decompose [and] E; congruence.

Lemma Ent_mean {W A} `{Discrete A} (P : law W) (X : W -> A) :
  Ent P X = mean P (fun w => - lg (Pr P X (X w))).
Proof.
  now rewrite mean_opp, (mean_by_value P X _ (fun x => lg (Pr P X x)) (values_cover P X)).
Qed.

(** Entropy depends only on the variable's law. *)
Lemma mean_same_law {V W A} `{Discrete A} (P : law V) (Q : law W) X Y (g : A -> R) :
  (forall x, Pr P X x = Pr Q Y x) -> mean P (fun v => g (X v)) = mean Q (fun w => g (Y w)).
Proof.
  intros E. set (l := nodup eq_dec (values P X ++ values Q Y)).
  rewrite !(mean_by_value _ _ l g); [apply sum_ext; intros; now rewrite E | |];
    (split; [apply NoDup_nodup |]); intros; apply nodup_In, in_or_app;
    [right | left]; now apply values_cover.
Qed.
Lemma Ent_same_law {V W A} `{Discrete A} (P : law V) (Q : law W) (X : V -> A) Y :
  (forall x, Pr P X x = Pr Q Y x) -> Ent P X = Ent Q Y.
Proof.
  intros E. rewrite !Ent_mean, (mean_same_law P Q X Y (fun x => - lg (Pr P X x)) E).
  apply mean_ext. intros. now rewrite E.
Qed.

Section OneVariable.
  Context {W A : Type} `{Discrete A} (P : law W) (L : is_law P) (X : W -> A).

  Lemma Ent_flat p : (forall w, possible P w -> Pr P X (X w) = p) -> Ent P X = - lg p.
  Proof.
    intros E. rewrite Ent_mean, <- (mean_const P L (- lg p)).
    apply mean_ext_possible; auto. now intros w ->%E.
  Qed.
  Lemma Ent_const x : (forall w, possible P w -> X w = x) -> Ent P X = 0.
  Proof.
    intros E. rewrite (Ent_flat 1), lg_1; [lra |]. intros w ->%E. rewrite <- (mean_const P L 1).
    apply mean_ext_possible; auto. intros v I%E. destruct eq_dec; tauto.
  Qed.
  Lemma Ent_nonneg : 0 <= Ent P X.
  Proof.
    rewrite Ent_mean. apply mean_nonneg; auto. intros w I.
    pose proof (lg_le _ _ (Pr_pos P L X w I) (Pr_le_1 P L X _)) as T. rewrite lg_1 in T. lra.
  Qed.
  Lemma Ent_le {B} `{Discrete B} (Y : W -> B) : determines P Y X -> Ent P X <= Ent P Y.
  Proof.
    intros D. rewrite !Ent_mean. apply mean_le; auto. intros w I.
    apply Ropp_le_contravar, lg_le; [now apply Pr_pos | apply Pr_le; auto].
  Qed.

  Lemma mean_ratio_le l g : covers P X l -> (forall x, 0 <= g x) ->
    mean P (fun w => g (X w) / Pr P X (X w)) <= sum l g.
  Proof.
    intros C G. rewrite (mean_by_value P X l (fun x => g x / Pr P X x) C). apply sum_le.
    intros x _. specialize (G x).
    destruct (Req_dec (Pr P X x) 0) as [-> | N]; [lra | right; now field].
  Qed.
End OneVariable.

Lemma Ent_same {W A B} `{Discrete A} `{Discrete B} (P : law W) (L : is_law P)
  (X : W -> A) (Y : W -> B) : determines P X Y -> determines P Y X -> Ent P X = Ent P Y.
Proof. intros. apply Rle_antisym; now apply Ent_le. Qed.

Lemma Ent_uniform {A} `{Discrete A} (l : list A) :
  NoDup l -> l <> [] -> Ent (uniform l) (fun a => a) = lg (INR (length l)).
Proof.
  intros N E. rewrite (Ent_flat _ (is_law_uniform l E) _ (/ INR (length l))).
  - rewrite lg_inv; [lra | now apply length_pos].
  - intros a I%possible_uniform. now apply Pr_uniform_point.
Qed.
Lemma gibbs {W} (P : law W) r : is_law P -> (forall w, possible P w -> 0 < r w) ->
  mean P r <= 1 ->
  mean P (fun w => lg (r w)) <= 0 /\
  (mean P (fun w => lg (r w)) = 0 -> forall w, possible P w -> r w = 1).
Proof.
  intros L T M.
  assert (B : forall w, possible P w -> lg (r w) <= (r w - 1) / ln 2) by auto using lg_le_tangent.
  assert (U : mean P (fun w => (r w - 1) / ln 2) <= 0).
  { unfold Rdiv. rewrite mean_scal_r, mean_minus, mean_const by auto.
    pose proof (Rinv_0_lt_compat _ ln2_pos). nra. }
  pose proof (mean_le P L _ _ B). split; [lra |]. intros E w I.
  destruct (Req_dec (r w) 1) as [| N]; auto.
  pose proof (mean_lt P L _ _ w B I (lg_below_tangent _ (T w I) N)). lra.
Qed.

Section TwoVariables.
  Context {W A B : Type} `{Discrete A} `{Discrete B} (P : law W) (L : is_law P).
  Context (X : W -> A) (Y : W -> B).

  Lemma MI_mean : MI P X Y =
    mean P (fun w => lg (Pr P (X & Y) (X w, Y w) / (Pr P X (X w) * Pr P Y (Y w)))).
  Proof.
    unfold MI. rewrite !Ent_mean, <- mean_plus, <- mean_minus. apply mean_ext_possible; auto.
    intros w I. change (X w, Y w) with ((X & Y) w).
    rewrite lg_div, lg_mult; auto with law. lra.
  Qed.
  Lemma Ent_swap : Ent P (X & Y) = Ent P (Y & X).
  Proof. apply Ent_same; auto; by_parts. Qed.
  Lemma MI_sym : MI P X Y = MI P Y X.
  Proof. unfold MI. rewrite Ent_swap. lra. Qed.
  Lemma cEnt_zero : cEnt P X Y = 0 <-> determines P Y X.
  Proof.
    unfold cEnt. split.
    - intros E v w Iv Iw S.
      assert (B0 : forall w, possible P w -> Pr P (X & Y) ((X & Y) w) <= Pr P Y (Y w))
        by (intros; apply Pr_le; auto; unfold both; congruence).
      destruct (eq_dec (X v) (X w)) as [| N]; auto. exfalso.
      assert (Ent P Y < Ent P (X & Y)); [| lra]. rewrite !Ent_mean.
      apply (mean_lt P L _ _ w); auto using Ropp_le_contravar, lg_le with law.
      apply Ropp_lt_contravar, lg_lt; auto with law.
      apply (mean_lt P L _ _ v); auto; unfold both; intros;
        destruct (eq_dec (_, _)), (eq_dec (Y _)); congruence || lra.
    - intros D. rewrite (Ent_same P L (X & Y) Y); [lra | by_parts |].
      intros v w Iv Iw E. unfold both. f_equal; auto.
  Qed.

  Lemma product_total l m : covers P X l -> covers P Y m ->
    sum (list_prod l m) (fun p => Pr P X (fst p) * Pr P Y (snd p)) = 1.
  Proof.
    intros Cl Cm. rewrite sum_prod, <- (Pr_total P L X l Cl). apply sum_ext. intros. simpl.
    rewrite sum_scal_l, Pr_total; auto. lra.
  Qed.

  Lemma MI_gibbs : 0 <= MI P X Y /\ (MI P X Y = 0 ->
    forall w, possible P w -> Pr P (X & Y) (X w, Y w) = Pr P X (X w) * Pr P Y (Y w)).
  Proof.
    set (r w := Pr P X (X w) * Pr P Y (Y w) / Pr P (X & Y) ((X & Y) w)).
    assert (E : MI P X Y = - mean P (fun w => lg (r w))).
    { rewrite MI_mean, <- mean_opp. apply mean_ext_possible; auto. intros w I. unfold r.
      change (X w, Y w) with ((X & Y) w). rewrite !lg_div; auto with law.
      lra. }
    destruct (gibbs P r L) as [G Q].
    - intros. apply Rdiv_lt_0_compat; auto with law.
    - rewrite <- (product_total _ _ (values_cover P X) (values_cover P Y)).
      apply (mean_ratio_le P (X & Y) _ (fun p => Pr P X (fst p) * Pr P Y (snd p)));
        auto with law.
    - split; [lra |]. intros Z w I. pose proof (Pr_pos P L (X & Y) w I).
      change (X w, Y w) with ((X & Y) w).
      rewrite <- (Rmult_1_l (Pr P (X & Y) _)), <- (Q ltac:(lra) w I). unfold r. field. lra.
  Qed.

  Lemma MI_nonneg : 0 <= MI P X Y.
  Proof. apply MI_gibbs. Qed.

  Lemma independent_MI : independent P X Y <-> MI P X Y = 0.
  Proof.
    split.
    - intros I. rewrite MI_mean, <- (mean_const P L 0). apply mean_ext_possible; auto.
      intros w T. rewrite I, <- lg_1. f_equal.
      apply Rinv_r, Rgt_not_eq, Rmult_lt_0_compat; now apply Pr_pos.
    - intros Z x y.
      destruct (cover_with P X x) as (l & Cl & Ix), (cover_with P Y y) as (m & Cm & Iy).
      apply (sum_le_eq (list_prod l m) _ (fun p => Pr P X (fst p) * Pr P Y (snd p)));
        auto using in_prod.
      + intros p _. destruct (Pr_zero_or_possible P L (X & Y) p) as [-> | (w & I & <-)].
        * auto with law.
        * right. now apply MI_gibbs.
      + rewrite product_total, Pr_total; auto with law.
  Qed.

  Lemma MI_pos x y : Pr P (X & Y) (x, y) <> Pr P X x * Pr P Y y -> 0 < MI P X Y.
  Proof.
    intros N. destruct MI_nonneg as [| E]; auto. destruct N. now apply independent_MI.
  Qed.
End TwoVariables.

Section ThreeVariables.
  Context {W A B C : Type} `{Discrete A} `{Discrete B} `{Discrete C} (P : law W) (L : is_law P).
  Context (X : W -> A) (Y : W -> B) (V : W -> C).

  Lemma cMI_nonneg : 0 <= cMI P X Y V.
  Proof.
    set (g t := Pr P (X & V) (fst (fst t), snd t) * Pr P (Y & V) (snd (fst t), snd t)
                / Pr P V (snd t)).
    set (r w := g ((X & Y & V) w) / Pr P (X & Y & V) ((X & Y & V) w)).
    assert (G : forall w, g ((X & Y & V) w) =
      Pr P (X & V) ((X & V) w) * Pr P (Y & V) ((Y & V) w) / Pr P V (V w)) by reflexivity.
    assert (E : cMI P X Y V = - mean P (fun w => lg (r w))).
    { unfold cMI. rewrite !Ent_mean, <- mean_plus, <- !mean_minus, <- mean_opp.
      apply mean_ext_possible; auto. intros w I. unfold r.
      rewrite G, !lg_div, lg_mult; auto with law. lra. }
    destruct (gibbs P r L) as [T _]; [| | lra].
    - intros. unfold r. rewrite G. auto with law.
    - eapply Rle_trans; [apply mean_ratio_le |].
      + do 2 (apply covers_both; [| apply values_cover]). apply values_cover.
      + intros t. repeat apply Rmult_le_pos; auto with law.
        destruct (Pr_nonneg P L V (snd t)) as [| <-]; [left | rewrite Rinv_0; lra].
        now apply Rinv_0_lt_compat.
      + rewrite sum_prod, sum_swap, <- (Pr_total P L V _ (values_cover P V)).
        apply sum_le. intros v _. unfold g, Rdiv. simpl. rewrite sum_scal_r, sum_prod. simpl.
        erewrite sum_ext by (intros; apply sum_scal_l).
        rewrite sum_scal_r, !Pr_marginal by apply values_cover.
        destruct (Req_dec (Pr P V v) 0) as [-> | N]; [lra | right; now field].
  Qed.

  (** Shannon's inequality with the tuples in any shape: V is common to X and Y, and the two
      together fix J. *)
  Lemma submodular {D} `{Discrete D} (J : W -> D) :
    determines P X V -> determines P Y V -> determines P (X & Y) J ->
    Ent P J + Ent P V <= Ent P X + Ent P Y.
  Proof.
    intros DX DY DJ. pose proof cMI_nonneg as T. unfold cMI in T.
    apply cEnt_zero in DX, DY; auto. unfold cEnt in *.
    rewrite Ent_swap in DX by auto. rewrite Ent_swap in DY by auto.
    apply (Ent_le P L J (X & Y)) in DJ.
    assert (Ent P (X & Y) <= Ent P (X & Y & V)) by (apply Ent_le; auto; by_parts). lra.
  Qed.
End ThreeVariables.

Section Processing.
  Context {W A B C : Type} `{Discrete A} `{Discrete B} `{Discrete C} (P : law W) (L : is_law P).

  (** Data processing: a function of X says no more about Y than X does. *)
  Lemma MI_le (X : W -> A) (Y : W -> B) (F : W -> C) : determines P X F -> MI P F Y <= MI P X Y.
  Proof.
    intros D. unfold MI. enough (Ent P (X & Y) + Ent P F <= Ent P X + Ent P (F & Y)) by lra.
    apply submodular; auto; by_parts.
  Qed.

  Lemma independent_function (X : W -> A) (Y : W -> B) (F : W -> C) :
    determines P X F -> independent P X Y -> independent P F Y.
  Proof.
    rewrite !independent_MI by auto. intros D%(MI_le X Y) E. pose proof (MI_nonneg P L F Y). lra.
  Qed.
End Processing.
