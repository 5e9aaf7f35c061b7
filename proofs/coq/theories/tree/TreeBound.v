(** The leak is at most c M_A / M_B: the swing at each sum near an end, and the total of them. *)
From Pncsec Require Export TreeLeaks.

Lemma alice_total a b n : paper_sizes a b n ->
  span 0 (all_sums a b) (sum_leak TreeAlice a b n) * ln 2 <= IZR (two_to a) * IZR (two_to a) / 8.
Proof.
  intro Sizes. pose proof (sizes_apart _ _ _ Sizes).
  eapply Rle_trans; [apply (leak_by_ends _ _ _ _ Sizes (two_to a) (fun _ => two_to a))|].
  1, 2: unfold all_sums; lia.
  2: rewrite (span_const _ _ _ (IZR (two_to a))), Z.sub_0_r; easy || lia || lra.
  unfold all_sums, swing_at, width. cbn [setter other extra]. intros s ?. rewrite Z.max_l by lia.
  destruct a as [|a]; [destruct Sizes; lia|]. pose proof (alice_flat a) as Flat.
  rewrite two_to_S in *.
  destruct (Z.ltb_spec s (2 * two_to a)); [rewrite Z.min_r by lia|rewrite Z.min_l by lia].
  2: { exists 0%Z. split; [easy|lia]. }
  destruct (Z_lt_le_dec s (two_to a)).
  - destruct (swing_prefix (S a) (2 * two_to a) 0 ltac:(lia) a (s + 1)) as (x & ? & ?); [lia..|].
    exists x. split; [easy|nia].
  - destruct (swing_prefix (S a) (2 * two_to a) 0 ltac:(lia) a (2 * two_to a - (s + 1)))
      as (x & X & ?); [lia..|].
    exists x. split; [|nia].
    eapply swing_mirror; [eapply swing_rest; [exact X|exact Flat|..]|]; lia.
Qed.

(** A window of M_A labels that has left the end, and still cuts a level below the top. *)
Lemma sliding_swing a size extra lo : let half := two_to a in
  (0 <= extra <= 1 -> 0 <= lo < 2 * half -> 8 * half <= size ->
   swing (S a) size extra lo (lo + 2 * half) (3 * half))%Z.
Proof.
  intros half Extra ? ?. pose proof (two_to_S a). fold half in H1.
  destruct (swing_prefix (S a) size extra Extra (S a) lo) as (x & X & ?); [lia..|].
  eapply swing_rest; [exact X|apply (swing_up_to _ _ _ Extra (S a))|..]; lia.
Qed.

(** At M_B = 2 M_A it may cut a lower level on each side of the top one. *)
Lemma narrow_swing a extra lo : let half := two_to a in
  (0 <= extra <= 1 -> 1 <= lo <= half ->
   swing (S a) (4 * half) extra lo (lo + 2 * half) (4 * half))%Z.
Proof.
  intros half Extra ?. pose proof (two_to_S a) as Double. fold half in Double.
  destruct (swing_prefix (S a) (4 * half) extra Extra (S a) lo) as (x & X & ?); [lia..|].
  apply (swing_rest _ _ _ 0 lo _ x (3 * half)); [easy| |lia..].
  apply (swing_join _ _ _ 0 (2 * half + extra) _ (two_to (S a)) half); [| |lia..].
  - apply swing_up_to; lia.
  - apply swing_cut. split; unfold on_level; fold half; lia.
Qed.

Lemma bob_total e a b n : paper_sizes a b n -> e <> TreeAlice ->
  span 0 (all_sums a b) (sum_leak e a b n) * ln 2 <= 11 / 8 * IZR (two_to a) * IZR (two_to a).
Proof.
  intros Sizes ?. pose proof (sizes_apart _ _ _ Sizes). pose proof (extra_range e) as Extra.
  assert (setter e a b = b /\ other e a b = a) as [Setter Other] by now destruct e.
  destruct a as [|a]; [destruct Sizes; lia|]. pose proof (two_to_S a) as Double.
  assert (exists stop top, two_to b = 4 * two_to a /\ stop = 3 * two_to a /\ top = 32 * two_to a \/
    8 * two_to a <= two_to b /\ stop = 4 * two_to a - 1 /\ top = 18 * two_to a)%Z as
      (stop & top & Case).
  { pose proof (two_to_compare (S (S a)) b) as C. rewrite !two_to_S in C.
    destruct (Z.eq_dec (two_to b) (4 * two_to a)); do 2 eexists; [left|right]; repeat split; lia. }
  set (g s := (if s <? two_to (S a) then (s + 1) * 4 else top)%Z).
  eapply Rle_trans; [apply (leak_by_ends _ _ _ _ Sizes stop g)|]; unfold all_sums.
  - lia.
  - intros s ?. unfold g. destruct Z.ltb; lia.
  - unfold swing_at, width, g. rewrite Setter, Other. intros s ?. rewrite Z.min_r by lia.
    destruct (Z.ltb_spec s (two_to (S a))), (Z.ltb_spec s stop); [|lia| |].
    + destruct (swing_prefix (S a) (two_to b) _ Extra (S (S a)) (s + 1)) as (x & ? & ? & _);
        [rewrite ?two_to_S; lia..|].
      rewrite Z.max_l by lia. exists x. split; [easy|nia].
    + rewrite Z.max_r by lia. set (lo := (s - _ + 1)%Z).
      replace (s + 1)%Z with (lo + 2 * two_to a)%Z by lia.
      destruct Case as [(B & -> & ->)|(? & -> & ->)]; eexists.
      * rewrite B. split; [apply narrow_swing|]; lia.
      * split; [apply sliding_swing|]; lia.
    + exists 0%Z. split; [apply top_flat|]; lia.
  - rewrite (span_split 0 (two_to (S a))), (span_const _ stop _ (IZR top)),
      (span_ext _ _ _ (fun s => IZR (s + 1) * 4)), span_scale, span_arithmetic
      by (lia || (intros j ?; unfold g; destruct (Z.ltb_spec j (two_to (S a)));
                  rewrite ?mult_IZR; easy || lia)).
    pose proof (IZR_le _ _ (two_to_pos a)).
    destruct Case as [(_ & -> & ->)|(_ & -> & ->)]; rewrite Double, !minus_IZR, !mult_IZR; nra.
Qed.

Theorem leak_bound_holds : leak_bound.
Proof.
  intros e a b n Sizes c. rewrite leak_by_sums by easy. pose proof ln2_above.
  pose proof (two_to_real a) as A. pose proof (two_to_real b) as B.
  replace (c * _ / _)
    with (c * (IZR (two_to a) * IZR (two_to a)) / (IZR (two_to a) * IZR (two_to b)))
    by (field; lra).
  apply Rmult_le_compat_r; [apply Rlt_le, Rinv_0_lt_compat, pairs_pos|].
  apply (Rmult_le_reg_r (ln 2)); [lra|]. pose proof (Rmult_lt_0_compat _ _ A A).
  pose proof (alice_total a b n Sizes) as Alice. pose proof (bob_total e a b n Sizes) as Bob.
  destruct e; [clear Bob|specialize (Bob ltac:(discriminate)); clear Alice..]; unfold c; nra.
Qed.

Example leak_bound_instance : instance_of leak_bound.
Proof. exists TreeBob, 2%nat, 4%nat, 2%nat. now split; [apply sizes_4_16 |]. Qed.
