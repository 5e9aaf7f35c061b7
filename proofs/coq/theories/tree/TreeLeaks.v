(** The leak lies between 0 and the rate, falls as 1 / M_B, and is at most c M_A / M_B. *)
From Pncsec Require Export TreeRates TreeSwings.

(** Divergence is at most chi-square, and a variance is at most a quarter of the squared range. *)
Lemma divergence_by_range {W} (P : law W) h f base x : is_law P -> 0 < f -> mean P h = f ->
  (forall w, 0 <= h w /\ base <= h w <= base + x) ->
  mean P (fun w => h w * lg (h w / f)) * ln 2 <= x * x / 4 / f.
Proof.
  intros L F Mean Range. pose proof ln2_pos. pose proof (Rinv_0_lt_compat _ F).
  rewrite <- mean_scal_r. set (c := base + x / 2).
  apply Rle_trans with (mean P (fun w => ((2 * c - f) * h w + (x * x / 4 - c * c)) * / f)).
  - apply mean_le; [easy|]. intros w _. destruct (Range w) as [Pos ?].
    apply Rle_trans with ((h w * h w - f * h w) * / f);
      [|apply Rmult_le_compat_r; [lra|unfold c; nra]].
    destruct Pos as [Pos|<-]; [|lra].
    replace (_ * / f) with (h w * ((h w / f - 1) / ln 2) * ln 2) by (field; lra).
    apply Rmult_le_compat_r, Rmult_le_compat_l, lg_le_tangent, Rdiv_lt_0_compat; lra.
  - rewrite mean_scal_r, mean_plus, mean_scal_l, mean_const, Mean by easy.
    apply Rmult_le_compat_r; [lra|]. pose proof (Rle_0_sqr (c - f)). unfold Rsqr in *. lra.
Qed.

Lemma ln2_above : 11 / 16 <= ln 2.
Proof.
  assert (Root : ln ((1088 / 100000 + 1) ^ 64) < ln 2) by (apply ln_increasing; lra).
  rewrite ln_pow, INR_IZR_INZ in Root by lra. simpl Z.of_nat in Root.
  pose proof (exp_ineq1_le (ln (/ (1088 / 100000 + 1)))) as Tangent.
  rewrite exp_ln, ln_Rinv in Tangent by lra. lra.
Qed.

Section Sums.
  Context (e : paper_encoder) (a b n : nat) (Sizes : paper_sizes a b n).
  Let size := two_to (setter e a b).
  Let reach := two_to (other e a b).

  Definition swing_at s :=
    swing a size (extra e) (Z.max 0 (s - reach + 1)) (Z.min size (s + 1)).

  Lemma height_range s x : swing_at s x ->
    exists base, forall q, base <= height e a b s q <= base + IZR x.
  Proof. intros [base B]. exists base. intro q. apply (B (fun k => aim e s (first_bits k q))). Qed.

  Lemma sum_leak_flat s : (0 <= s < all_sums a b)%Z -> swing_at s 0 -> sum_leak e a b n s = 0.
  Proof.
    intros S [base B]%height_range. pose proof (IZR_le _ _ (width_pos e a b s S)).
    assert (E : forall q, height e a b s q = base) by (intro q; specialize (B q); lra).
    pose proof (mean_height e a b n Sizes s S) as M.
    rewrite (mean_ext _ _ _ E), mean_const in M by auto with law.
    apply mean_zero. intros q _. unfold Rdiv. rewrite E, M, Rinv_r, lg_1; lra.
  Qed.

  Lemma sum_leak_by_swing s x g : (0 <= s < all_sums a b)%Z -> swing_at s x ->
    (4 * (x * x) <= width e a b s * g)%Z -> sum_leak e a b n s * ln 2 <= IZR g / 16.
  Proof.
    intros S [base B]%height_range G%IZR_le. rewrite !mult_IZR in G.
    pose proof (IZR_le _ _ (width_pos e a b s S)).
    eapply Rle_trans; [apply (divergence_by_range _ _ _ base (IZR x))|].
    1-4: auto using mean_height, height_nonneg with law; lra.
    apply (Rmult_le_reg_r (IZR (width e a b s))); [lra|].
    unfold Rdiv. rewrite Rmult_assoc, Rinv_l; lra.
  Qed.

  (** Bounds for the first [stop] sums serve for the last ones too, and the rest are flat. *)
  Lemma leak_by_ends stop g : (0 <= stop <= all_sums a b)%Z -> (forall s, (0 <= s -> 0 <= g s)%Z) ->
    (forall s, (0 <= 2 * s < all_sums a b)%Z -> exists x, swing_at s x /\
       (4 * (x * x) <= width e a b s * if s <? stop then g s else 0)%Z) ->
    span 0 (all_sums a b) (sum_leak e a b n) * ln 2 <= span 0 stop (fun s => IZR (g s)) / 8.
  Proof.
    intros Stop Pos Left. set (count := all_sums a b) in *.
    set (h s := IZR (if (s <? stop)%Z then g s else 0) / 16).
    assert (H : forall s, (0 <= s)%Z -> 0 <= h s).
    { intros s G%Pos%IZR_le. unfold h. destruct Z.ltb; lra. }
    pose proof (all_sums_is e a b : count = (size + reach - 1)%Z).
    assert (1 <= size /\ 1 <= reach)%Z by (split; apply two_to_pos).
    rewrite <- span_scale. apply Rle_trans with (span 0 count (fun s => h s + h (count - 1 - s)%Z)).
    - apply span_le. intros s S. pose proof (H s ltac:(lia)).
      pose proof (H (count - 1 - s)%Z ltac:(lia)).
      destruct (Z_lt_le_dec (2 * s) count).
      + destruct (Left s) as (x & X & G); [lia|].
        pose proof (sum_leak_by_swing s x _ S X G : _ <= h s). lra.
      + destruct (Left (count - 1 - s)%Z) as (x & X & G); [lia|].
        enough (sum_leak e a b n s * ln 2 <= h (count - 1 - s)%Z) by lra.
        apply (sum_leak_by_swing s x); [easy|eapply swing_mirror; [exact X|lia]|].
        replace (width e a b s) with (width e a b (count - 1 - s)); [easy|].
        unfold width. fold size reach. lia.
    - pose proof (span_mirror count 0 count h ltac:(lia)) as Mirror.
      rewrite Z.sub_diag, Z.sub_0_r in Mirror.
      rewrite span_plus, <- Mirror, (span_split 0 stop count), (span_zero stop count)
        by (easy || (intros j ?; unfold h; destruct (Z.ltb_spec j stop); lia || lra)).
      rewrite (span_ext _ _ h (fun s => IZR (g s) * / 16)), span_scale; [lra|].
      intros j ?. unfold h. destruct (Z.ltb_spec j stop); easy || lia.
  Qed.
End Sums.

Lemma extra_range e : (0 <= extra e <= 1)%Z.
Proof. destruct e; simpl; lia. Qed.

(** All of Alice's labels together are whole runs. *)
Lemma alice_flat a : swing (S a) (two_to (S a)) 0 0 (two_to (S a)) 0.
Proof.
  pose proof (two_to_pos a). rewrite two_to_S.
  assert (Half : swing (S a) (2 * two_to a) 0 0 (two_to a - 0) 0) by (apply lower_levels; lia).
  eapply swing_join; [exact Half|eapply swing_mirror; [exact Half|]|..]; lia.
Qed.

Lemma top_flat a size extra lo hi : (two_to a <= lo + extra)%Z -> (hi = lo + two_to a)%Z ->
  (hi + two_to a <= size + extra)%Z -> swing a size extra lo hi 0.
Proof.
  intros. pose proof (two_to_pos a). apply (swing_whole _ _ _ a 1); [split; unfold on_level|]; lia.
Qed.

Lemma sum_leak_shift e a b b' n s s' d :
  let from b s := Z.max 0 (s - two_to (other e a b) + 1) in
  let to b s := Z.min (two_to (setter e a b)) (s + 1) in
  (from b' s' = from b s + d /\ to b' s' = to b s + d)%Z ->
  (two_to a | d)%Z -> e <> CoopAlice \/ s' = (s + d)%Z ->
  (forall j, (from b s <= j < to b s)%Z -> level_of e a b' (j + d) = level_of e a b j) ->
  sum_leak e a b' n s' = sum_leak e a b n s.
Proof.
  intros from to [From To] D Same Level. apply mean_ext. intro q.
  replace (width e a b' s') with (width e a b s) by (unfold width, from, to in *; lia).
  replace (height e a b' s' q) with (height e a b s q); [easy|].
  symmetry. apply (span_shift d); [easy..|]. intros j J. unfold weight. rewrite Level by easy.
  destruct (Z.divide_trans (two_to (level_of e a b j)) _ _ (two_to_divide _ _ (rank_le _ _ _ _)) D)
    as [c ?].
  apply hit_same. left. destruct e; cbn [aim]; [exists c; lia..|].
  exists 0%Z. destruct Same; [easy|lia].
Qed.

Lemma level_at_same a d d' : (d = d' \/ two_to a <= d /\ two_to a <= d')%Z ->
  level_at a d = level_at a d'.
Proof. intros [->|]; [easy|]. rewrite !(level_at_is a _ a); unfold on_level; lia. Qed.

(** The first 2 M_A sums are the same for every M_B. So are the last 3 M_A - 1.
    The rest are flat. *)
Theorem leak_scaling_holds : leak_scaling.
Proof.
  intros e a b n Sizes Wide. assert (paper_sizes a (a + 2) n) by (unfold paper_sizes in *; lia).
  rewrite !leak_by_sums by easy. pose proof (two_to_real a). pose proof (two_to_real b).
  pose proof (two_to_real (a + 2)).
  enough (span 0 (all_sums a b) (sum_leak e a b n) =
          span 0 (all_sums a (a + 2)) (sum_leak e a (a + 2) n)) as -> by (field; lra).
  assert (Four : two_to (a + 2) = (two_to a * 4)%Z) by apply two_to_add.
  assert (two_to (a + 2) <= two_to b)%Z by (pose proof (two_to_compare (a + 2) b); lia).
  pose proof (two_to_pos a). set (d := (two_to b - two_to (a + 2))%Z). unfold all_sums.
  rewrite !(span_split 0 (2 * two_to a) (_ - 1)) by lia. f_equal.
  - apply span_ext. intros s ?. apply (sum_leak_shift _ _ _ _ _ _ _ 0); [|apply Z.divide_0_r|lia|];
      [|intros j J; apply level_at_same]; destruct e; cbn [setter other] in *; lia.
  - rewrite (span_split _ (2 * two_to a + d)), span_zero, Rplus_0_l; [| |lia].
    + apply (span_shift d); try lia. intros s ?.
      assert (two_to a | d)%Z by (apply Z.divide_sub_r; apply two_to_divide; lia).
      destruct e; [apply (sum_leak_shift _ _ _ _ _ _ _ 0)|apply (sum_leak_shift _ _ _ _ _ _ _ d)..];
        auto using Z.divide_0_r; try (now left); try (intros j J; apply level_at_same);
        cbn [setter other extra] in *; lia.
    + intros s ?. apply sum_leak_flat; [easy|unfold all_sums; lia|]. red.
      destruct e; cbn [setter other extra]; [|apply top_flat; lia..].
      rewrite Z.max_l, Z.min_l by lia. destruct a; [destruct Sizes; lia|apply alice_flat].
Qed.

Example leak_scaling_instance : instance_of leak_scaling.
Proof. exists TreeBob, 2%nat, 6%nat, 2%nat. unfold paper_sizes. lia. Qed.
