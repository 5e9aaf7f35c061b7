(** Uniform symbols, Theorems 2 and 3, and when the tree encoder is secret. *)
From Pncsec Require Export TreeChannel.

Lemma sizes_4_16 : paper_sizes 2 4 2.
Proof. red. lia. Qed.

Lemma uniform_by_levels m b n L (encode : list bool -> list bool -> Z * nat) :
  (forall j, (L j <= n)%nat) ->
  (forall q f, length q = n -> mean (fair b) (fun public => f (encode public q)) =
     span 0 (two_to m) (fun j => hit (L j) (first_bits (L j) q) j * f (pam_point (two_to m) j, L j))
     / IZR (two_to m)) ->
  forall x, In x (pam (two_to m)) ->
  Pr (fair b ** fair n) (fun w => fst (encode (fst w) (snd w))) x = / IZR (two_to m).
Proof.
  intros Enough Law x (i & <- & I%in_seq)%in_map_iff. rewrite <- pam_point_is.
  unfold Pr. rewrite mean_product, mean_swap.
  erewrite mean_ext_in
    by (intros q Q%outcomes_fair; apply (Law q (fun t => if eq_dec (fst t) _ then 1 else 0) Q)).
  unfold Rdiv. rewrite mean_scal_r, mean_span, (span_single (Z.of_nat i)); [|lia|intros j ? ?];
    cbn [fst]; rewrite mean_scal_r, mean_hit by easy; destruct eq_dec as [E|]; try easy; try lra.
  rewrite !pam_point_is in E. lia.
Qed.

Theorem symbols_uniform_holds : symbols_uniform.
Proof.
  intros a b n (? & ? & ?).
  assert (Low : forall size j m, (a <= m)%nat -> (rank a size 0 j <= m)%nat)
    by (intros; etransitivity; [apply rank_le|easy]).
  repeat split.
  - apply (uniform_by_levels a b n (rank a (two_to a) 0)); [auto|]. intros.
    apply tree_law; try apply rank_subtrees; intros; try apply Low; try apply alice_level_is; lia.
  - apply (uniform_by_levels b b n (rank a (two_to b) 0)); [auto|]. intros.
    apply tree_law; try apply rank_subtrees; intros; try apply Low; try apply bob_level_is; lia.
  - intros k ?. apply (uniform_by_levels a b n (fun _ => k)); [lia|]. intros.
    apply encode_at_law; lia.
Qed.

Example symbols_uniform_instance : instance_of symbols_uniform.
Proof.
  repeat apply conj; exists 2%nat, 4%nat, 2%nat; (split; [apply sizes_4_16 |]).
  - exists 1%Z. simpl. tauto.
  - exists (-9)%Z. simpl. tauto.
  - exists 1%nat. split; [lia |]. exists 1%Z. simpl. tauto.
Qed.

Lemma log2_two_to m : log2 (two_to m) = INR m.
Proof. apply lg_two_to. Qed.

Lemma paper_rate_is e a b : paper_rate e a b =
  match e with
  | TreeAlice => INR a - 3 + 4 / IZR (two_to a)
  | _ => INR a - (4 * (IZR (two_to a) - 1) - 2 * INR a * IZR (extra e)) / IZR (two_to b)
  end.
Proof.
  pose proof (two_to_real a). pose proof (two_to_real b).
  destruct e; cbn [paper_rate extra]; unfold rate_alice, rate_bob, rate_coop;
    repeat rewrite ?log2_two_to, ?mult_IZR, ?minus_IZR, ?plus_IZR; field; lra.
Qed.

Lemma taken_is_rate e a b n : paper_sizes a b n -> mean_taken e a b n = paper_rate e a b.
Proof.
  intro Sizes. rewrite taken_by_labels, paper_rate_is by easy. unfold level_of.
  destruct (sizes_apart _ _ _ Sizes), Sizes as (? & ? & ?), e; cbn [setter extra].
  1: destruct a as [|a]; [lia|]; pose proof (two_to_real a); rewrite two_to_S in *.
  2, 3: destruct b as [|b]; [lia|]; pose proof (two_to_real b); rewrite two_to_S in *.
  all: rewrite rank_total by lia.
  1: rewrite Z.add_0_r, level_total_to_power, S_INR by lia.
  2, 3: rewrite level_total, plus_IZR by lia.
  all: rewrite mult_IZR; field; lra.
Qed.

Theorem thm2_holds : thm2.
Proof. split; now rewrite taken_is_rate. Qed.

Example thm2_example : mean_taken TreeBob 2 4 2 = 5 / 4.
Proof.
  rewrite (proj2 (thm2_holds _ _ _ sizes_4_16)), (paper_rate_is TreeBob 2 4 : rate_bob _ _ = _).
  cbv [two_to]. simpl. change (Z.pow_pos 2 2) with 4%Z. change (Z.pow_pos 2 4) with 16%Z. lra.
Qed.

Example thm2_instance : instance_of thm2.
Proof. exists 2%nat, 4%nat, 2%nat. now split; [apply sizes_4_16 |]. Qed.

Theorem thm3_holds : thm3.
Proof. intros a b n ?. now rewrite taken_is_rate. Qed.

Example thm3_instance : instance_of thm3.
Proof. exists 2%nat, 4%nat, 2%nat. now split; [apply sizes_4_16 |]. Qed.

Lemma positive_rate e a b n : paper_sizes a b n -> e <> CoopAlice -> paper_rate e a b > 0 ->
  (2 < setter e a b)%nat.
Proof.
  intros (? & ? & ?) ?. rewrite paper_rate_is. intro Rate. apply Nat.nle_gt. intro.
  destruct e; cbn [setter extra] in *; [| |easy].
  1: assert (a = 1 \/ a = 2)%nat as [->| ->] by lia.
  3: assert (a = 1 /\ b = 2)%nat as [-> ->] by lia.
  all: rewrite !two_to_S, two_to_0 in Rate; simpl in Rate; lra.
Qed.

(** The third label is on level 1, and the two before it carry nothing. So the third sum is
    likelier when the queue starts with 0. *)
Theorem tree_always_leaks_holds : tree_always_leaks.
Proof.
  intros e a b n Sizes Tree Rate. apply (positive_rate e a b n Sizes Tree), two_to_lt in Rate.
  change (two_to 2) with 4%Z in Rate. pose proof (sizes_apart _ _ _ Sizes).
  assert (2 <= two_to (other e a b))%Z by (destruct e; simpl; lia).
  pose proof Sizes as (? & ? & ?). destruct n as [|n]; [lia|].
  apply (leaks_if_uneven e a b _ Sizes 2 (false :: repeat false n) (true :: repeat false n));
    [unfold all_sums; lia|simpl; now rewrite repeat_length..|].
  assert (Level : forall j, (0 <= j <= 2)%Z ->
    level_of e a b j = if (j <? 2)%Z then 0%nat else 1%nat).
  { intros. apply level_at_is. replace (extra e) with 0%Z by now destruct e.
    destruct (Z.ltb_spec j 2); red; rewrite ?two_to_S, two_to_0; lia. }
  unfold height, window. rewrite (Z.min_r _ (2 + 1)) by lia. change (2 + 1)%Z with (Z.succ 2).
  rewrite !span_succ, (span_ext _ _ _ (weight e a b 2 (true :: repeat false n)))
    by (lia || (intros; unfold weight; rewrite Level by lia; now rewrite (proj2 (Z.ltb_lt j 2)))).
  intro E. apply Rplus_eq_reg_l in E. revert E. unfold weight. rewrite Level by lia.
  destruct e; [| |easy]; change (2 <> 0); lra.
Qed.

Example tree_always_leaks_instance : instance_of tree_always_leaks.
Proof.
  exists TreeBob, 2%nat, 4%nat, 2%nat. repeat apply conj; try easy; try lia.
  rewrite <- (taken_is_rate _ _ _ _ sizes_4_16), thm2_example. lra.
Qed.

(** The partner's point is uniform modulo 2 M_A, so it hides any one label. *)
Lemma partner_hides a m size j g : (a <= m)%nat ->
  let seen j := mean (uniform (pam (two_to m))) (fun x =>
    g ((pam_point size j + x) mod (2 * two_to a))%Z) in
  (0 <= j)%Z -> seen j = seen 0%Z.
Proof.
  intros [blocks M]%two_to_divide seen ?. unfold seen. rewrite !mean_pam_points. f_equal.
  pose proof (two_to_pos m). pose proof (two_to_pos a).
  symmetry. rewrite <- (span_periodic _ j); try lia.
  - apply (span_shift j); try lia. intros. rewrite !pam_point_is. do 2 f_equal. lia.
  - intro i. f_equal. symmetry. rewrite <- (Z.mod_add _ blocks), !pam_point_is by lia. f_equal. lia.
Qed.

Lemma follow_nonneg bits : forall node, (0 <= node)%Z -> (0 <= follow node bits)%Z.
Proof.
  induction bits as [|bit]; intros; [easy|]. rewrite follow_cons. apply IHbits.
  destruct bit; simpl Z.b2z; lia.
Qed.

Theorem secrecy_modular_holds : secrecy_modular.
Proof.
  intros e a b n (? & ? & ?) Tree. apply independent_MI; [auto with law|]. intros y q.
  set (seen w := if eq_dec (paper_sum e a b w mod (2 * two_to a))%Z y then 1 else 0).
  assert (exists c, forall g, mean (paper_inputs e a b n) (fun w => seen w * g (secret_queue w)) =
                              c * mean (fair b ** fair n) (fun w => g (snd w))) as [c Factor].
  { unfold paper_inputs, seen, paper_sum, paper_sent, secret_queue.
    destruct e; [| |easy]; eexists; intro g; rewrite <- mean_scal_l, mean_product;
      apply mean_ext; intro w; cbn [fst snd]; rewrite mean_scal_r; f_equal;
      (apply (partner_hides a _ _ _ (fun v => if eq_dec v y then 1 else 0)); [lia|]);
      now apply follow_nonneg. }
  pose proof (Factor (fun _ => 1)) as Total. cbv beta in Total.
  rewrite mean_scal_r, mean_const in Total by auto with law.
  rewrite Pr_both. etransitivity; [apply (Factor (fun v => if eq_dec v q then 1 else 0))|]. f_equal.
  - apply Rmult_eq_reg_r in Total; [easy|lra].
  - symmetry. apply (Pr_fst _ _ snd). auto with law.
Qed.

Example secrecy_modular_instance : instance_of secrecy_modular.
Proof. exists TreeBob, 2%nat, 4%nat, 2%nat. now split; [apply sizes_4_16 |]. Qed.
