(** The paper's Propositions 1 and 2, for any inputs. *)
From Pncsec Require Export NoGo Delivery.

Theorem prop1_any_inputs_holds : prop1_any_inputs.
Proof.
  intros W P XA XB d L Len I Y. rewrite surely_possible in Len. apply independent_MI in I; auto.
  assert (Any : forall v w, possible P v -> possible P w -> Y v = Y w ->
                  XA v = XA w <-> XB v = XB w).
  { unfold Y, superposed. intros v w []%Len []%Len E. split; intros Same; rewrite Same in E.
    - apply vector_sum_cancel in E; congruence.
    - rewrite !(vector_sum_comm _ (XB w)) in E. apply vector_sum_cancel in E; congruence. }
  assert (Same : forall C `(Discrete C) (F : W -> C), determines P F (XA & XB) ->
                   determines P (XA & XB) F -> Ent P F = Ent P (XA & XB))
    by (intros; now apply Ent_same).
  unfold cMI, MI, cEnt in *.
  rewrite (Same _ _ (Y & XA & XB)), (Same _ _ (Y & XB & XA)), (Same _ _ (Y & XA)),
    (Same _ _ (Y & XB)), (Same _ _ (XA & Y)), (Same _ _ (XB & Y)), (Same _ _ (XB & XA)); [lra | ..].
  all: try (unfold Y, superposed; by_parts).
  all: intros v w Iv Iw; specialize (Any v w Iv Iw); unfold both; rewrite !pair_equal_spec; tauto.
Qed.

Lemma mean_guaranteed_entropy_nonneg A B : 0 <= mean_guaranteed_entropy A B.
Proof.
  destruct A as [| a A']; [now right |]. set (A := a :: A').
  apply mean_nonneg; [now apply is_law_uniform |]. intros x I%possible_uniform.
  set (l := map _ B). assert (All : forall r, In r l -> 0 <= r).
  { intros r (z & <- & J)%in_map_iff. rewrite <- lg_1. apply lg_le, (le_INR 1); [lra |].
    apply count_occ_In, in_map_iff. exists (x, z). auto using in_prod. }
  assert (Start : 0 <= hd 0 l) by (destruct l; simpl; [lra | auto with datatypes]).
  revert Start. generalize (hd 0 l). clearbody l.
  induction l; simpl; auto using Rmin_glb with datatypes.
Qed.

Lemma block_length (block : list vector) d :
  (forall x, In x block -> length x = d) -> length (concat block) = (length block * d)%nat.
Proof.
  induction block; simpl; auto. intros D. rewrite app_length, IHblock, D; auto.
Qed.

Theorem prop2_holds : prop2.
Proof.
  intros W T DT P S XA XB A B d n bits L Dim Len I Y Hidden [Low High]%delivers_bounds; auto.
  rewrite surely_possible in Len.
  set (X w := concat (XA w)).
  assert (I' : independent P XB (X & S)).
  { apply independent_sym, (independent_function P L (XA & S)), independent_sym, I.
    unfold X. by_parts. }
  assert (Own : MI P X S = 0).
  { apply (no_go_holds W T DT P S X (fun w => concat (XB w)) (n * d)%nat); auto.
    - apply surely_possible. intros w (IA & IB & NA & NB)%Len. unfold X.
      rewrite !(block_length _ d), NA, NB; auto with datatypes.
    - apply (independent_function P L XB); auto. by_parts. }
  apply independent_MI in I'; auto. rewrite MI_sym in High by auto.
  assert (MI P (Y & XB) S <= MI P (XB & X) S)
    by (apply MI_le; auto; unfold Y, superposed, X; by_parts).
  assert (Ent P (XB & X & S) = Ent P (XB & (X & S))) by (apply Ent_same; auto; by_parts).
  pose proof (MI_nonneg P L XB X).
  pose proof (Rmult_le_pos _ _ (pos_INR n) (mean_guaranteed_entropy_nonneg A B)).
  unfold MI in *. lra.
Qed.
