(** The joint law of the sum and the secret queue, and the leak as a total over the sums.

    All three encoders have one shape. One user's label j sets the level, and the labels that make
    the s-th sum are a window. With cooperation that user is Bob, and Alice's label is s - j. *)
From Pncsec Require Export TreeWalk.

Definition setter (e : paper_encoder) (a b : nat) := match e with TreeAlice => a | _ => b end.
Definition other (e : paper_encoder) (a b : nat) := match e with TreeAlice => b | _ => a end.
Definition extra (e : paper_encoder) := match e with CoopAlice => 1 | _ => 0 end%Z.
Definition aim (e : paper_encoder) (s u : Z) := match e with CoopAlice => s - u | _ => u end%Z.

Lemma sizes_apart a b n : paper_sizes a b n -> (2 <= two_to a /\ 2 * two_to a <= two_to b)%Z.
Proof. intros (A & B & _). split; [apply (two_to_lt 0)|apply two_to_lt]; lia. Qed.

Lemma paper_law e a b n : is_law (paper_inputs e a b n).
Proof. unfold paper_inputs. auto with law. Qed.
#[export] Hint Resolve paper_law : law.

Section Channel.
  Context (e : paper_encoder) (a b n : nat).
  Let size := two_to (setter e a b).
  Let reach := two_to (other e a b).
  Let pairs := IZR (two_to a) * IZR (two_to b).
  Let P := paper_inputs e a b n.

  Definition all_sums := (two_to a + two_to b - 1)%Z.
  Definition level_of := rank a size (extra e).
  Definition weight s q j := hit (level_of j) (aim e s (first_bits (level_of j) q)) j.
  Definition width s := (Z.min size (s + 1) - Z.max 0 (s - reach + 1))%Z.
  (** Ray's posterior of the queue q at the s-th sum is its prior times [height s q / width s]. *)
  Definition height s q := window size reach s (weight s q).
  Definition sum_leak s := mean (fair n) (fun q => height s q * lg (height s q / IZR (width s))).

  Context (Sizes : paper_sizes a b n).

  Lemma all_sums_is : all_sums = (size + reach - 1)%Z.
  Proof. unfold all_sums, size, reach. case e; simpl; lia. Qed.

  Lemma pairs_pos : 0 < pairs.
  Proof. apply Rmult_lt_0_compat; apply two_to_real. Qed.

  Lemma width_pos s : (0 <= s < all_sums)%Z -> (1 <= width s)%Z.
  Proof.
    rewrite all_sums_is. unfold width.
    assert (1 <= size /\ 1 <= reach)%Z by (split; apply two_to_pos). lia.
  Qed.

  Lemma window_const s f c : (0 <= s < all_sums)%Z -> (forall j, f j = c) ->
    window size reach s f = IZR (width s) * c.
  Proof. intros W%width_pos ?. apply span_const; [unfold width in W; lia|easy]. Qed.

  Lemma mean_weight s j : mean (fair n) (fun q => weight s q j) = 1.
  Proof.
    assert (K : (level_of j <= n)%nat) by (etransitivity; [apply rank_le|apply Sizes]).
    rewrite <- (mean_hit _ _ (aim e s j) K). apply mean_ext. intro. apply hit_same.
    case e; simpl; [left|left|right]; exists 0%Z; lia.
  Qed.

  Lemma mean_height s : (0 <= s < all_sums)%Z -> mean (fair n) (height s) = IZR (width s).
  Proof.
    intro. unfold height, window. rewrite mean_span, <- Rmult_1_r.
    apply window_const; [easy|apply mean_weight].
  Qed.

  Lemma height_nonneg s q : 0 <= height s q.
  Proof. apply sum_nonneg. intros. apply hit_nonneg. Qed.

  Lemma law_given_queue q f : length q = n ->
    mean (fair b) (fun public =>
      mean (uniform (pam (two_to match e with TreeBob => a | _ => b end))) (fun x =>
        let sent := paper_encode e a b x public q in f (fst sent + x)%Z (snd sent))) =
    span 0 size (fun j => span 0 reach (fun i =>
      weight (i + j) q j * f (pam_point all_sums (i + j)) (level_of j))) / pairs.
  Proof.
    intro. destruct Sizes as (? & ? & ?). pose proof (two_to_real a). pose proof (two_to_real b).
    assert (Low : forall z x j m, (a <= m)%nat -> (rank a z x j <= m)%nat)
      by (intros; etransitivity; [apply rank_le|easy]).
    rewrite mean_swap, mean_pam_points. unfold weight, level_of, all_sums, size, reach, pairs.
    case e; cbn [paper_encode setter other extra aim]; [rewrite span_swap..|];
      unfold Rdiv; rewrite <- !span_scale; apply span_ext; intros i ?.
    1: rewrite (tree_law _ (rank a (two_to a) 0)) with (f := fun t => f (fst t + _)%Z (snd t))
         by (try apply rank_subtrees; intros; try apply Low; try apply alice_level_is; lia).
    2: rewrite (tree_law _ (rank a (two_to b) 0)) with (f := fun t => f (fst t + _)%Z (snd t))
         by (try apply rank_subtrees; intros; try apply Low; try apply bob_level_is; lia).
    3: rewrite coop_level_is, encode_at_law with (f := fun t => f (fst t + _)%Z (snd t))
         by (repeat split; try apply Low; lia).
    all: unfold Rdiv; rewrite Rmult_assoc; f_equal; [|field; lra].
    all: apply span_ext; intros j ?; cbn [fst snd]; rewrite !pam_point_is; f_equal.
    all: try (f_equal; lia). apply hit_same. right. exists 0%Z. lia.
  Qed.

  Lemma joint_law f :
    mean P (fun w => f (paper_sum e a b w) (secret_queue w) (snd (paper_sent e a b w))) =
    span 0 all_sums (fun s => mean (fair n) (fun q => window size reach s (fun j =>
      weight s q j * f (pam_point all_sums s) q (level_of j)))) / pairs.
  Proof.
    unfold P, paper_inputs, Rdiv. rewrite !mean_product, mean_swap, <- mean_span, <- mean_scal_r.
    apply mean_ext_in. intros q L%outcomes_fair.
    etransitivity; [apply (law_given_queue q (fun y => f y q) L)|].
    rewrite (span_by_sums _ _ (fun j s => weight s q j * f (pam_point all_sums s) q (level_of j)))
      by apply two_to_pos.
    now rewrite <- all_sums_is.
  Qed.

  Lemma sum_and_queue_law f : mean P (fun w => f (paper_sum e a b w) (secret_queue w)) =
    span 0 all_sums (fun s => mean (fair n) (fun q => height s q * f (pam_point all_sums s) q))
    / pairs.
  Proof.
    rewrite (joint_law (fun y q _ => f y q)). f_equal. apply span_ext. intros. apply mean_ext.
    intro. apply span_scale.
  Qed.

  Lemma mean_at_sum s g : (0 <= s < all_sums)%Z ->
    mean P (fun w => (if eq_dec (paper_sum e a b w) (pam_point all_sums s) then 1 else 0) *
                     g (secret_queue w)) = mean (fair n) (fun q => height s q * g q) / pairs.
  Proof.
    intro. rewrite (sum_and_queue_law (fun y q => (if eq_dec y _ then 1 else 0) * g q)).
    f_equal. rewrite (span_single s); [apply mean_ext; intro; destruct eq_dec; [lra|easy]|easy|].
    intros. apply mean_zero. intros. destruct eq_dec as [E|]; [rewrite !pam_point_is in E; lia|lra].
  Qed.

  Lemma Pr_sum s : (0 <= s < all_sums)%Z ->
    Pr P (paper_sum e a b) (pam_point all_sums s) = IZR (width s) / pairs.
  Proof.
    intro S. rewrite <- mean_height, <- (mean_ext _ (fun q => height s q * 1)), <- mean_at_sum
      by (easy || (intro; lra)).
    apply mean_ext. intro. lra.
  Qed.

  Lemma Pr_queue q : length q = n -> Pr P secret_queue q = / 2 ^ n.
  Proof.
    intro. unfold P, paper_inputs, secret_queue.
    rewrite (Pr_fst _ _ snd), (Pr_snd _ _ (fun q => q)) by auto with law. now apply Pr_fair.
  Qed.

  Lemma Pr_sum_and_queue s q : (0 <= s < all_sums)%Z -> length q = n ->
    Pr P (paper_sum e a b & secret_queue) (pam_point all_sums s, q) = height s q * / 2 ^ n / pairs.
  Proof.
    intros. rewrite Pr_both, (mean_at_sum s (fun v => if eq_dec v q then 1 else 0)) by easy.
    f_equal. rewrite <- (Pr_fair n q) by easy. unfold Pr. rewrite <- mean_scal_l.
    apply mean_ext. intro. destruct eq_dec as [->|]; lra.
  Qed.

  Theorem leak_by_sums : stream_leak e a b n = span 0 all_sums sum_leak / pairs.
  Proof.
    unfold stream_leak. rewrite MI_mean by auto with law. fold P.
    rewrite (sum_and_queue_law (fun y q => lg (Pr P (paper_sum e a b & secret_queue) (y, q) /
      (Pr P (paper_sum e a b) y * Pr P secret_queue q)))).
    f_equal. apply span_ext. intros s S. apply mean_ext_in. intros q L%outcomes_fair.
    rewrite Pr_sum_and_queue, Pr_sum, Pr_queue by easy. do 2 f_equal.
    pose proof pairs_pos. pose proof (pow_lt 2 n). apply width_pos, IZR_le in S. field. lra.
  Qed.

  Lemma leaks_if_uneven s q q' : (0 <= s < all_sums)%Z -> length q = n -> length q' = n ->
    height s q <> height s q' -> stream_leak e a b n > 0.
  Proof.
    intros S L L' Uneven.
    assert (Leaks : forall q, length q = n -> height s q <> IZR (width s) ->
      0 < stream_leak e a b n).
    { intros v V Differs. apply (MI_pos P (paper_law _ _ _ _) _ _ (pam_point all_sums s) v).
      rewrite Pr_sum_and_queue, Pr_sum, Pr_queue by easy. contradict Differs.
      apply (Rmult_eq_reg_r (/ 2 ^ n * / pairs)); [lra|].
      apply Rgt_not_eq, Rmult_lt_0_compat; apply Rinv_0_lt_compat; [apply pow_lt;
        lra|apply pairs_pos]. }
    destruct (Req_dec (height s q) (IZR (width s))); [apply (Leaks q')|apply (Leaks q)]; congruence.
  Qed.

  Lemma taken_by_sums : mean_taken e a b n =
    span 0 all_sums (fun s => window size reach s (fun j => INR (level_of j))) / pairs.
  Proof.
    unfold mean_taken. etransitivity; [apply (joint_law (fun _ _ k => INR k))|].
    f_equal. apply span_ext. intros.
    unfold window. rewrite mean_span. apply span_ext. intros. rewrite mean_scal_r, mean_weight. lra.
  Qed.

  Lemma taken_by_labels : mean_taken e a b n = span 0 size (fun j => INR (level_of j)) / IZR size.
  Proof.
    rewrite taken_by_sums, all_sums_is, <- (span_by_sums _ _ (fun j _ => INR (level_of j)))
      by apply two_to_pos.
    rewrite span_swap, (span_const 0 reach _ (span 0 size (fun j => INR (level_of j)))), Z.sub_0_r;
      [|pose proof (two_to_pos (other e a b)); lia|easy].
    pose proof (two_to_real a). pose proof (two_to_real b).
    unfold pairs, size, reach. case e; simpl; field; lra.
  Qed.
End Channel.
