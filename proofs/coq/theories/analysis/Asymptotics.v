(** The limits of the closed forms, and the leak of a real sum. *)
From Pncsec Require Import Spec Entropy Logarithms Fibres Stirling.

Lemma log2_below_line slope n : 0 < slope -> (1 <= n)%Z -> log2 n <= slope * IZR n - lg (slope / 2).
Proof.
  intros Hs Hn%IZR_le. pose proof log2_e_range. assert (0 < slope / 2 * IZR n) as P by nra.
  pose proof (lg_le_tangent _ P) as T. rewrite lg_mult in T by lra.
  replace (_ / ln 2) with ((slope / 2 * IZR n - 1) * log2_exp 1) in T by (unfold log2_exp; lra).
  rewrite log2_lg. nra.
Qed.

(** Every limit here has an error of at most (a + 2 log2 n) / n. *)
Lemma tends_to_by_error start a f limit :
  (forall n, (start <= n)%Z -> 1 <= IZR n -> Rabs (IZR n * (f n - limit)) <= a + 2 * log2 n) ->
  tends_to f limit.
Proof.
  intros H margin Hm. set (far := 2 * (a - 2 * lg (margin / 4 / 2)) / margin).
  exists (Z.max (Z.max 1 start) (up far)). intros n Hn.
  assert (1 <= IZR n) as One by (apply IZR_le; lia).
  assert (far * margin < IZR n * margin) as Far.
  { apply Rmult_lt_compat_r, (Rlt_le_trans _ (IZR (up far))), IZR_le;
      [easy | apply archimed | lia]. }
  unfold far, Rdiv at 1 in Far. rewrite Rmult_assoc, Rinv_l in Far by lra.
  specialize (H n ltac:(lia) One). rewrite Rabs_mult, (Rabs_pos_eq (IZR n)) in H by lra.
  pose proof (log2_below_line (margin / 4) n ltac:(lra) ltac:(lia)).
  apply (Rmult_lt_reg_l (IZR n)); lra.
Qed.

Lemma tends_to_by_hyperbola start a f limit :
  (forall n, (start <= n)%Z -> 1 <= IZR n -> f n = limit + a / IZR n) -> tends_to f limit.
Proof.
  intros H. apply (tends_to_by_error start (Rabs a)). intros n Hn One.
  rewrite H by easy. replace (IZR n * _) with a by (field; lra).
  apply le_IZR in One. pose proof (log2_not_negative n ltac:(lia)). lra.
Qed.

Theorem thm1_limit_holds : thm1_limit.
Proof.
  intros ma H. eapply (tends_to_by_hyperbola ma). intros mb ? _.
  now rewrite thm1_holds, bound_form by lia.
Qed.

Example thm1_limit_instance : instance_of thm1_limit.
Proof. now exists 2%Z. Qed.

Lemma rate_bob_form ma mb : IZR mb <> 0 -> rate_bob ma mb = log2 ma + (4 - 4 * IZR ma) / IZR mb.
Proof. intros. unfold rate_bob. to_reals. now field. Qed.

Lemma rate_coop_form ma mb :
  IZR mb <> 0 -> rate_coop ma mb = log2 ma + (4 - 4 * IZR ma + 2 * log2 ma) / IZR mb.
Proof. intros. unfold rate_coop. to_reals. now field. Qed.

Theorem rate_limits_holds : rate_limits.
Proof.
  intros ma. split; eapply (tends_to_by_hyperbola 1); intros;
    [apply rate_bob_form | apply rate_coop_form]; lra.
Qed.

Example rate_limits_instance : instance_of rate_limits.
Proof. now exists 2%Z. Qed.

(** Stirling's bounds on the part of the closed form that does not depend on M_B. *)
Definition deficit (m : Z) := (IZR m - 1) * log2 m - 2 * log2_hyperfactorial (m - 1) / IZR m.

Lemma R_hat_deficit ma mb : (1 <= ma <= mb)%Z -> R_hat ma mb = log2 ma - deficit ma / IZR mb.
Proof. intros. rewrite thm1_holds, bound_form by easy. unfold deficit. lra. Qed.

Lemma deficit_bounds m : (1 <= m)%Z ->
  0 <= log2 m /\ log2_exp 1 / 2 * IZR m - 1 - log2 m <= deficit m <= log2_exp 1 / 2 * IZR m.
Proof.
  intros H. split; [apply log2_not_negative; lia |].
  pose proof (stirling_hyperfactorial m H) as S. pose proof log2_e_range. apply IZR_le in H.
  assert (IZR m * deficit m = IZR m * (IZR m - 1) * log2 m - 2 * log2_hyperfactorial (m - 1))
    by (unfold deficit; field; lra).
  cbv zeta in S. split; apply (Rmult_le_reg_l (IZR m)); lra.
Qed.

Theorem gap_coop_limit_holds : gap_coop_limit.
Proof.
  intros ratio Hr gap. split.
  { intros ma H. unfold gap. rewrite thm1_holds by nia. unfold gap_coop, bound, rate_coop.
    f_equal. }
  apply (tends_to_by_error 1 5). intros m Hm One. rewrite log2_e.
  pose proof (deficit_bounds m Hm). pose proof log2_e_range. pose proof (IZR_le _ _ Hr).
  unfold gap. rewrite R_hat_deficit, rate_coop_form, mult_IZR by (rewrite ?mult_IZR; nia || nra).
  set (scaled := 4 * IZR m - 4 - 2 * log2 m - deficit m).
  replace (log2 m - _ - _) with (scaled * / (IZR ratio * IZR m)) by (unfold scaled; field; lra).
  rewrite (Rabs_mult scaled), (Rabs_pos_eq (/ _)) by (left; apply Rinv_0_lt_compat; nra).
  replace (IZR m * _) with ((Rabs scaled - (4 - log2_exp 1 / 2) * IZR m) * / IZR ratio)
    by (field; lra).
  assert (0 < / IZR ratio <= 1)
    by (split; [apply Rinv_0_lt_compat | rewrite <- Rinv_1; apply Rinv_le_contravar]; lra).
  rewrite Rabs_mult, (Rabs_pos_eq (/ _)), <- Rmult_1_r by lra.
  apply Rmult_le_compat; try lra; [apply Rabs_pos |].
  assert (0 < (4 - log2_exp 1 / 2) * IZR m) by nra. unfold scaled. split_Rabs; lra.
Qed.

Example gap_coop_limit_instance : instance_of gap_coop_limit.
Proof. exists 2%Z. split; [easy | now exists 4%Z]. Qed.

Lemma leak_deficit m : (1 <= m)%Z -> MI (pams m m) fst added = deficit m / IZR m.
Proof.
  intros H. pose proof (R_hat_deficit m m ltac:(lia)) as E.
  change (R_hat m m) with (cEnt (pams m m) fst added) in E.
  unfold MI, cEnt in *. rewrite Ent_first by easy. lra.
Qed.

Theorem real_sum_leak_holds : real_sum_leak.
Proof.
  pose proof log2_e_range. split.
  - intros m Hm. change (MI (pams m m) fst added < 1). rewrite leak_deficit by easy.
    pose proof (deficit_bounds m Hm). apply IZR_le in Hm. apply (Rmult_lt_reg_l (IZR m)); [lra |].
    replace (IZR m * _) with (deficit m) by (field; lra). nra.
  - change (tends_to (fun m => MI (pams m m) fst added) (lg (exp 1) / 2)).
    apply (tends_to_by_error 1 1). intros m Hm One. rewrite leak_deficit, log2_e by easy.
    replace (IZR m * _) with (deficit m - log2_exp 1 / 2 * IZR m) by (field; lra).
    pose proof (deficit_bounds m Hm). apply Rabs_le. lra.
Qed.

Example real_sum_leak_example :
  let leak := MI (uniform (pam 2) ** uniform (pam 2)) fst (fun x => (fst x + snd x)%Z) in
  leak = 1 / 2 /\ leak < 1.
Proof.
  split; [| now apply real_sum_leak_holds]. change (MI (pams 2 2) fst added = 1 / 2).
  rewrite leak_deficit by easy. unfold deficit.
  change (log2_hyperfactorial (2 - 1)) with (0 + 1 * log2 1). rewrite log2_one, log2_two. lra.
Qed.

Example real_sum_leak_instance : instance_of real_sum_leak.
Proof. now exists 2%Z. Qed.
