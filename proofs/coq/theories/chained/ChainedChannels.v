(** The two kinds of channel are valid: any listed sum map, and PAM in closed form. *)
From Pncsec Require Export Fibres ChainedRate.
Import Chained.

Lemma filter_shorter {A} (p q : A -> bool) l : (forall a, p a = true -> q a = true) ->
  (length (filter p l) <= length (filter q l))%nat /\
  forall x, In x l -> p x = false -> q x = true -> (length (filter p l) < length (filter q l))%nat.
Proof.
  intros I. induction l as [| a l [Le Lt]]; [easy |]. specialize (I a). cbn [filter].
  split; [| intros x [-> | J] P Q; [rewrite P, Q; cbn [length]; lia | specialize (Lt x J P Q)]];
    destruct (p a), (q a); cbn [length]; lia.
Qed.

Theorem chained_any_constellations_holds : chained_any_constellations.
Proof.
  intros T D a b f Injective x I. cbn [listed log_ma log_mb add cancel fibre position] in *.
  change (discrete_Y _) with D. change (Y _) with T. set (same := preimage f (f x) (pairs a b)).
  assert (X : In x same) by now apply in_preimage.
  set (before (p q : bits * bits) := (number (fst q) <? number (fst p))%Z).
  assert (Ordered : forall p q, In p same -> (number (fst p) < number (fst q))%Z ->
    (length (filter (before p) same) < length (filter (before q) same))%nat).
  { intros p q P B. apply filter_shorter with (x := p); unfold before; intros; lia || easy. }
  repeat split; [| lia | |].
  - intros u. f_equal. set (found := preimage (own u) (own u x) same).
    assert (J : In x found) by now apply in_preimage.
    assert (K : In (hd ([], []) found) found) by (destruct found; [easy | now left]).
    apply in_preimage in K as [[]%in_preimage ?]. now apply (Injective _ _ u).
  - apply inj_lt. replace (length same) with (length (filter (fun _ => true) same))
      by (f_equal; clear; induction same; simpl; congruence).
    apply filter_shorter with (x := x); auto. lia.
  - intros p P. destruct (proj1 (in_preimage _ _ _ _) P) as [J E]. rewrite E.
    intros Same%Nat2Z.inj. apply (Injective _ _ Alice); try easy.
    apply in_pairs in I, J. apply number_injective; [cbn; lia |].
    specialize (Ordered p x P) as O1. specialize (Ordered x p X) as O2.
    fold same (before p) (before x) in Same. cbn [own]. lia.
Qed.

(** * PAM *)
Section Pam.
  Context (a b : nat).
  Notation c := (pam_channel a b).
  Definition points x :=
    (pam_point (two_to a) (number (fst x)), pam_point (two_to b) (number (snd x))).

  Lemma mean_pam m f :
    mean (fair m) (fun w => f (pam_point (two_to m) (number w))) =
      mean (uniform (pam (two_to m))) f.
  Proof.
    rewrite (mean_number m (fun i => f (pam_point _ i))). unfold below, pam, range.
    rewrite !mean_uniform, !sum_map, !map_length. reflexivity.
  Qed.
  Lemma mean_points f :
    mean (uniform_pair c) (fun x => f (points x)) = mean (pams (two_to a) (two_to b)) f.
  Proof.
    unfold uniform_pair, pams. rewrite !mean_product, <- mean_pam. apply mean_ext. intros.
    now rewrite <- mean_pam.
  Qed.

  Lemma pam_fibre y : fibre c y = Z.of_nat (length (preimage (add c) y (pairs a b))).
  Proof.
    pose proof (two_to_pos a). pose proof (two_to_pos b).
    pose proof (mean_points (fun x => if eq_dec (added x) y then 1 else 0)) as E.
    fold (Pr (pams (two_to a) (two_to b)) added y) in E.
    rewrite Pr_added, uniform_pair_is, mean_uniform, (sum_preimage (add c)), sum_const in E by lia.
    unfold pairs at 2 in E. rewrite prod_length, mult_INR, !words_count, !two_to_R in E.
    apply eq_IZR. rewrite <- INR_IZR_INZ. apply Rmult_eq_reg_r in E; [now rewrite Rmult_1_r in E |].
    apply Rinv_neq_0_compat, Rmult_integral_contrapositive. split; apply pow_nonzero; lra.
  Qed.

  Lemma pam_valid : valid c.
  Proof.
    intros [v w] [A B]%in_pairs. cbn [pam_channel log_ma log_mb fst snd] in A, B.
    pose proof (number_range v) as Nv. pose proof (number_range w) as Nw. rewrite A in Nv.
    rewrite B in Nw. split; [| split; [apply pam_fibre | split]].
    - intros []; cbn [pam_channel cancel add own partner fst snd];
        rewrite ?Z.add_simpl_l, ?Z.add_simpl_r, pam_index_undoes; subst; apply digits_undo.
    - change (fibre c) with (fibre_count (two_to a) (two_to b)).
      cbn [pam_channel position add own fst snd]. rewrite fibre_position_is, !pam_point_is.
      rewrite (fibre_count_at _ _ _ (number v + number w + 1) 0) by lia. cbn [Z.eqb]. lia.
    - intros [v' w'] [[A' B']%in_pairs E]%in_preimage. revert A' B' E.
      cbn [pam_channel log_ma log_mb position add own fst snd Y].
      rewrite !fibre_position_is, !pam_point_is. intros. f_equal; apply number_injective; lia.
  Qed.
End Pam.

Theorem chained_pam_holds : chained_pam.
Proof.
  intros a b. split; [apply pam_valid |]. pose proof (two_to_pos a). pose proof (two_to_pos b).
  now rewrite equivocation_mean, R_hat_mean, <- mean_points by (apply pam_valid || lia).
Qed.

(** * The closed form at L = 1 *)
Lemma all_key_bits n : 2 * sum (range (two_to n)) key_bits = 2 ^ n * ((INR n - 2) * 2 ^ n + 2).
Proof.
  induction n; [change (range _) with [0%Z]; rewrite sum_cons, key_bits_0; simpl; lra |].
  pose proof (two_to_pos n). rewrite two_to_S, <- Z.add_diag, range_add by lia.
  rewrite (range_ext _ _ _ (key_bits_top n)), sum_plus, range_const, two_to_R, S_INR by lia.
  simpl. lra.
Qed.

Lemma up_to_range f n : (0 <= n)%Z -> f 0%Z + up_to f n = sum (range (Z.succ n)) f.
Proof.
  revert n. apply natlike_ind; [now cbv [up_to]; simpl |]. intros n ? IH.
  rewrite range_succ, <- IH, <- Z.add_1_r, up_to_succ by lia. lra.
Qed.

Lemma rate_chained_is ma mb : rate_chained ma mb =
  (log2 ma * (IZR mb - IZR ma + 1) + (log2 ma - 2) * IZR ma + 2) / IZR mb.
Proof. unfold rate_chained. now rewrite plus_IZR, minus_IZR. Qed.

Lemma sorted_rate a mb : (two_to a <= mb)%Z ->
  mean (pams (two_to a) mb) (fun x => part_mean (fibre_count (two_to a) mb (added x)) INR)
  = rate_chained (two_to a) mb.
Proof.
  intros B. pose proof (two_to_pos a) as P. set (g size := IZR size * part_mean size INR).
  assert (G : forall size, g size = key_bits size).
  { intros size. unfold g. destruct (Z.eq_dec size 0) as [-> |]; [rewrite key_bits_0; lra |].
    unfold part_mean, key_bits. field. now apply not_0_IZR. }
  pose proof (up_to_range g (two_to a - 1) ltac:(lia)) as U.
  rewrite Z.sub_1_r, Z.succ_pred, (sum_ext _ _ _ G), G, key_bits_0, Rplus_0_l in U.
  pose proof (key_bits_top a 0 ltac:(lia)) as T. rewrite Z.add_0_r, key_bits_0, <- G in T.
  rewrite (mean_over_fibres _ _ (fun size => part_mean size INR)) by lia. fold g (g (two_to a)).
  rewrite Z.sub_1_r, U, all_key_bits, T, rate_chained_is, log2_lg, plus_IZR, minus_IZR, two_to_R,
    lg_pow2.
  field. split; [apply not_0_IZR; lia | apply pow_nonzero; lra].
Qed.

Theorem chained_rate_formula_holds : chained_rate_formula.
Proof.
  intros a b mode. rewrite key_rate_is, mean_key_parts by apply pam_valid. cbn [L over].
  rewrite mean_draws. cbn [draws INR]. setoid_rewrite mean_surely. cbn [map block_size fold_right].
  setoid_rewrite Z.mul_1_r. unfold Rdiv. rewrite Rinv_1, Rmult_1_r.
  set (key_bits x := part_mean (fibre_count (two_to a) (two_to b) (added x)) INR).
  etransitivity; [apply (mean_points a b key_bits) |]. unfold key_bits.
  destruct (Nat.le_ge_cases a b) as [B | B];
    pose proof (Z.pow_le_mono_r 2 _ _ Z.lt_0_2 (inj_le _ _ B)).
  - rewrite Nat.min_l, Nat.max_r, <- sorted_rate by easy. reflexivity.
  - rewrite Nat.min_r, Nat.max_l, <- sorted_rate by easy.
    unfold pams. rewrite !mean_product, mean_swap. do 2 (apply mean_ext; intro).
    unfold fibre_count, added. cbn [fst snd]. now rewrite Z.add_comm, Z.min_comm, Z.max_comm.
Qed.
