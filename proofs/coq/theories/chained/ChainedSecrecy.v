(** The chained scheme leaks nothing, and the partner decodes. *)
From Pncsec Require Export ChainedRounds.
Import Chained.

Lemma nothing_fits s : fits s 0.
Proof. intros u. lia. Qed.
Lemma enough_for s n N u : enough s n N -> (n * (L s * width s u) <= N)%nat.
Proof.
  intros E. etransitivity; [| exact E]. do 2 apply Nat.mul_le_mono_l. destruct u; cbn; lia.
Qed.
Lemma enough_lasts s n N u : enough s n N -> lasts true (n * (L s * width s u)) (fair N).
Proof. exists N. auto using enough_for. Qed.

Lemma run_is_ideal (s : scheme) n N fresh A B f : valid s ->
  joint s = true \/ (exists u, fresh u = true) -> enough s n N ->
  lasts (fresh Alice) (n * (L s * width s Alice)) A ->
  lasts (fresh Bob) (n * (L s * width s Bob)) B ->
  mean A (fun a => mean B (fun b => mean (fair N ** fair N) (fun fillers =>
    f (map (shown s) (run s n (a, b, fillers)))))) = ideal s n 0 0 f.
Proof.
  intros V safe E LA LB.
  rewrite <- (view_is_ideal s V fresh safe n 0 0 (A ** B ** (fair N ** fair N)) f (nothing_fits s)).
  - rewrite mean_fair_0, !mean_product. now setoid_rewrite run_play.
  - exists A, B, (fair N), (fair N). auto 6 using enough_lasts.
Qed.

Lemma joint_view (s : scheme) n N secrets f g : valid s -> joint s = true -> enough s n N ->
  mean (with_fillers secrets N) (fun w => f (map (shown s) (run s n w)) * g (fst w))
  = ideal s n 0 0 f * mean secrets g.
Proof.
  intros V J E. unfold with_fillers. rewrite mean_product, <- mean_scal_l. apply mean_ext.
  intros [a b].
  rewrite <- (run_is_ideal s n N (fun _ => false) (surely a) (surely b)) by (simpl; eauto).
  rewrite !mean_surely. cbn [fst]. apply mean_scal_r.
Qed.

Lemma individual_view (s : scheme) n N u secret f g : valid s -> enough s n N ->
  mean (with_fillers (with_fair_partner u secret N) N)
    (fun w => f (map (shown s) (run s n w)) * g (own u (fst w)))
  = ideal s n 0 0 f * mean secret g.
Proof.
  intros V E. unfold with_fillers, with_fair_partner. rewrite <- mean_scal_l.
  destruct u; cbn [own fst snd]; rewrite !mean_product; [| rewrite mean_swap];
    apply mean_ext; intros q; cbn [fst snd]; setoid_rewrite mean_scal_r; rewrite mean_scal_r;
      f_equal.
  - rewrite <- (run_is_ideal s n N (fun u => own u (false, true)) (surely q) (fair N)), mean_surely;
      try easy; [right; now exists Bob | now exists q | now apply enough_lasts].
  - rewrite <- (run_is_ideal s n N (fun u => own u (true, false)) (fair N) (surely q));
      try easy; [| right; now exists Alice | now apply enough_lasts | now exists q].
    now setoid_rewrite mean_surely.
Qed.

Lemma view_shown s n w : view s n w = map fst (map (shown s) (run s n w)).
Proof. now rewrite map_map. Qed.

Theorem secrecy_chained_holds : secrecy_chained.
Proof.
  intros s n N secrets V J E LS.
  assert (is_law (with_fillers secrets N)) by (apply is_law_product; auto with law).
  apply independent_MI; [easy |].
  apply (independent_by_means _ _ _ (fun f => ideal s n 0 0 (fun v =>
    f (map fst v))) (mean secrets)); [easy |].
  intros f g. rewrite <- (joint_view s n N) by easy. apply mean_ext. intros. now rewrite view_shown.
Qed.

Theorem secrecy_chained_individual_holds : secrecy_chained_individual.
Proof.
  intros s n N u secret V _ E LS. assert (is_law (with_fillers (with_fair_partner u secret N) N)).
  { destruct u; repeat apply is_law_product; auto with law. }
  apply independent_MI; [easy |].
  apply (independent_by_means _ _ _ (fun f => ideal s n 0 0 (fun v =>
    f (map fst v))) (mean secret)); [easy |].
  intros f g. rewrite <- (individual_view s n N u) by easy. apply mean_ext. intros.
  now rewrite view_shown.
Qed.

Theorem chained_decodes_holds : chained_decodes.
Proof.
  intros s n w u V. rewrite run_play.
  destruct (play_decodes s V u n 0 [] w (nothing_fits s)) as (H & m & _ & ->). cbv zeta.
  now rewrite take_length.
Qed.
