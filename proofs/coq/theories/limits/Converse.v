(** No interactive scheme beats R̂. Each slot adds at most R̂ to what the users share beyond the
    sums, I(U; V | sums), and each secret bit that is delivered is part of that. *)
From Pncsec Require Export Delivery.

Section Inequalities.
  Context {W A B C : Type} `{Discrete A} `{Discrete B} `{Discrete C} (P : law W) (L : is_law P).
  Context (U : W -> A) (V : W -> B) (past : W -> C).

  Lemma one_slot {X T} `{Discrete X} `{Discrete T} (add : X * X -> T)
    (alice : A -> C -> X) (bob : B -> C -> X) :
    let XA w := alice (U w) (past w) in
    let XB w := bob (V w) (past w) in
    let Y w := add (XA w, XB w) in
    cMI P U V (Y & past) <= cMI P U V past + cEnt P XA Y.
  Proof.
    intros XA XB Y.
    assert (Alice : Ent P (U & (Y & past)) + Ent P (XA & past)
                    <= Ent P (U & past) + Ent P (XA & Y & past))
      by (apply submodular; auto; unfold XA; by_parts).
    assert (Bob : Ent P (V & (Y & past)) + Ent P past <= Ent P (V & past) + Ent P (XA & past))
      by (apply submodular; auto; unfold Y, XB; by_parts).
    assert (Ray : Ent P (XA & Y & past) + Ent P Y <= Ent P (XA & Y) + Ent P (Y & past))
      by (apply submodular; auto; by_parts).
    assert (Ent P (U & V & past) <= Ent P (U & V & (Y & past))) by (apply Ent_le; auto; by_parts).
    unfold cMI, cEnt. lra.
  Qed.

  Lemma learnt_is_shared {TA TB} `{Discrete TA} `{Discrete TB} (secret_a : A -> TA)
    (secret_b : B -> TB) :
    let SA w := secret_a (U w) in
    let SB w := secret_b (V w) in
    independent P U V -> MI P past (SA & SB) = 0 ->
    MI P SA (V & past) + MI P SB (U & past) <= cMI P U V past.
  Proof.
    intros SA SB I Hidden.
    assert (Apart : MI P SA SB = 0).
    { apply independent_MI, (independent_function P L U), independent_sym,
        (independent_function P L V), independent_sym, I; auto; unfold SA, SB; by_parts. }
    assert (Ent P (U & V & past) + Ent P (past & (SA & SB))
            <= Ent P (SA & (V & past)) + Ent P (SB & (U & past)))
      by (apply submodular; auto; unfold SA, SB; by_parts).
    unfold MI, cMI in *. lra.
  Qed.
End Inequalities.

Lemma Ent_of_same_law {V W A B} `{Discrete A} `{Discrete B} (P : law V) (Q : law W) X Y
  (f : A -> B) : (forall x, Pr P X x = Pr Q Y x) ->
  Ent P (fun v => f (X v)) = Ent Q (fun w => f (Y w)).
Proof.
  intros E. apply Ent_same_law. intros b.
  apply (mean_same_law P Q X Y (fun x => if eq_dec (f x) b then 1 else 0) E).
Qed.

Theorem chained_optimal_holds : chained_optimal.
Proof.
  intros X T W A B TA TB DX DT DA DB DTA DTB add Q P U V secret_a secret_b alice bob n bits
    (L & I & Uniform & Hidden) Crossed. unfold exchanges in Crossed.
  set (sums t w := dialogue add (alice (U w)) (bob (V w)) t).
  set (SA w := secret_a (U w)) in *. set (SB w := secret_b (V w)) in *.
  fold (sums n) in Hidden, Crossed.
  assert (Learnt : MI P SA (V & sums n) + MI P SB (U & sums n) <= cMI P U V (sums n))
    by exact (learnt_is_shared P L U V (sums n) secret_a secret_b I Hidden).
  enough (cMI P U V (sums n) <= INR n * cEnt Q fst add).
  { destruct Crossed as [(a & b & ?%delivers_bounds & ?%delivers_bounds & ->) | (? & ? & ->)];
      auto; [lra |].
    pose proof (MI_nonneg P L SA SB). unfold cEnt, MI in *. lra. }
  clear - L I Uniform. induction n as [| t IH].
  - apply independent_MI in I; auto. unfold cMI, MI in *.
    assert (Drop : forall C `(Discrete C) (F : W -> C), Ent P (F & sums 0%nat) = Ent P F)
      by (intros; apply Ent_same; auto; unfold sums; simpl; by_parts).
    rewrite !Drop, (Ent_const P L (sums 0%nat) []) by auto. simpl. lra.
  - set (Y w := add (alice (U w) (sums t w), bob (V w) (sums t w))).
    assert (Step : forall w, sums (S t) w = Y w :: sums t w) by reflexivity.
    assert (Grow : cMI P U V (sums (S t)) = cMI P U V (Y & sums t)).
    { unfold cMI. repeat apply f_equal2; try apply Ent_same; auto;
        intros v w _ _; unfold both; rewrite !Step; congruence. }
    assert (Slot : cEnt P (fun w => alice (U w) (sums t w)) Y = cEnt Q fst add).
    { pose proof (fun x => Uniform t x (Nat.lt_succ_diag_r t)) as Law. apply (f_equal2 Rminus).
      - apply (Ent_of_same_law _ _ _ _ (fun x => (fst x, add x)) Law).
      - apply (Ent_of_same_law _ _ _ _ add Law). }
    rewrite Grow, S_INR. eapply Rle_trans; [apply (one_slot P L U V (sums t) add alice bob) |].
    rewrite Rmult_plus_distr_r, Rmult_1_l. apply Rplus_le_compat; [auto | right; exact Slot].
Qed.
