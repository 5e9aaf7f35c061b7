(** The chained scheme leaks nothing, and the partner decodes. *)
From Pncsec Require Export ChainedRounds.
Import Chained.

Lemma nothing_fits s : fits s 0.
Proof. intros u. lia. Qed.
Lemma enough_lasts s n N u : enough s n N -> lasts true (n * (L s * width s u)) (fair N).
Proof.
  intros E. exists N. split; [| easy]. etransitivity; [| exact E].
  do 2 apply Nat.mul_le_mono_l. destruct u; cbn; lia.
Qed.

Lemma run_is_ideal s n N fresh A B f :
  joint s = true \/ (exists u, fresh u = true) -> enough s n N ->
  lasts (fresh Alice) (n * (L s * width s Alice)) A ->
  lasts (fresh Bob) (n * (L s * width s Bob)) B ->
  mean A (fun a => mean B (fun b => mean (fair N ** fair N) (fun fillers =>
    f (map shown (run s n (a, b, fillers)))))) = ideal s n 0 0 f.
Proof.
  intros safe E LA LB.
  rewrite <- (view_is_ideal s fresh safe n 0 0 (A ** B ** (fair N ** fair N)) f (nothing_fits s)).
  - rewrite mean_fair_0, !mean_product. now setoid_rewrite run_play.
  - exists A, B, (fair N), (fair N). auto 6 using enough_lasts.
Qed.

Lemma joint_view s n N secrets f g : joint s = true -> enough s n N ->
  mean (with_fillers secrets N) (fun w => f (map shown (run s n w)) * g (fst w))
  = ideal s n 0 0 f * mean secrets g.
Proof.
  intros J E. unfold with_fillers. rewrite mean_product, <- mean_scal_l. apply mean_ext.
  intros [a b].
  rewrite <- (run_is_ideal s n N (fun _ => false) (surely a) (surely b)) by (simpl; eauto).
  rewrite !mean_surely. cbn [fst]. apply mean_scal_r.
Qed.

Lemma individual_view s n N u secret f g : enough s n N ->
  mean (with_fillers (with_fair_partner u secret N) N)
    (fun w => f (map shown (run s n w)) * g (own u (fst w)))
  = ideal s n 0 0 f * mean secret g.
Proof.
  intros E. unfold with_fillers, with_fair_partner. rewrite <- mean_scal_l.
  destruct u; cbn [own fst snd]; rewrite !mean_product; [| rewrite mean_swap];
    apply mean_ext; intros q; cbn [fst snd]; setoid_rewrite mean_scal_r; rewrite mean_scal_r;
      f_equal.
  - rewrite <- (run_is_ideal s n N (fun u => own u (false, true)) (surely q) (fair N)), mean_surely;
      try easy; [right; now exists Bob | now exists q | now apply enough_lasts].
  - rewrite <- (run_is_ideal s n N (fun u => own u (true, false)) (fair N) (surely q));
      try easy; [| right; now exists Alice | now apply enough_lasts | now exists q].
    now setoid_rewrite mean_surely.
Qed.

Lemma view_shown s n w : view s n w = map fst (map shown (run s n w)).
Proof. now rewrite map_map. Qed.

Theorem secrecy_chained_holds : secrecy_chained.
Proof.
  intros s n N secrets J E LS.
  assert (is_law (with_fillers secrets N)) by (apply is_law_product; auto with law).
  apply independent_MI; [easy |].
  apply (independent_by_means _ _ _ (fun f => ideal s n 0 0 (fun v =>
    f (map fst v))) (mean secrets)); [easy |].
  intros f g. rewrite <- (joint_view s n N) by easy. apply mean_ext. intros. now rewrite view_shown.
Qed.

Theorem secrecy_chained_individual_holds : secrecy_chained_individual.
Proof.
  intros s n N u secret _ E LS. assert (is_law (with_fillers (with_fair_partner u secret N) N)).
  { destruct u; repeat apply is_law_product; auto with law. }
  apply independent_MI; [easy |].
  apply (independent_by_means _ _ _ (fun f => ideal s n 0 0 (fun v =>
    f (map fst v))) (mean secret)); [easy |].
  intros f g. rewrite <- (individual_view s n N u) by easy. apply mean_ext. intros.
  now rewrite view_shown.
Qed.

Theorem chained_decodes_holds : chained_decodes.
Proof.
  intros s n w u. rewrite run_play.
  destruct (play_decodes s u n 0 [] w (nothing_fits s)) as [H [m ->]]. cbv zeta.
  now rewrite take_length.
Qed.

(** Three rounds of two symbols at (4, 16). The two secrets are equal, and far from fair. *)
Example secrecy_chained_instance : instance_of secrecy_chained.
Proof.
  exists (Build_scheme 2 4 2 true), 3%nat, 24%nat,
    (uniform [(digits 8 11, digits 8 11); (digits 8 200, digits 8 200)]).
  refine (conj _ (conj _ (conj _ I))); [easy | apply le_n | now apply is_law_uniform].
Qed.

Example secrecy_chained_individual_instance : instance_of secrecy_chained_individual.
Proof.
  exists (Build_scheme 4 2 2 false), 3%nat, 24%nat, Bob, (uniform [digits 8 11; digits 8 200]).
  refine (conj _ (conj _ (conj _ I))); [easy | apply le_n | now apply is_law_uniform].
Qed.

(** Bits do get through: here Bob hears the first four of Alice's. *)
Example chained_decodes_example :
  let w := (digits 8 180, digits 8 11, (digits 24 7000000, digits 24 9000000)) in
  flat_map (fun r => snd (heard r)) (run (Build_scheme 2 4 2 true) 3 w) = take 4 (digits 8 180).
Proof. vm_compute. reflexivity. Qed.

Example chained_decodes_instance : instance_of chained_decodes.
Proof.
  exists (Build_scheme 2 4 2 true), 1%nat, ([], [], ([], [])), Alice. eexists. now split; [left |].
Qed.
