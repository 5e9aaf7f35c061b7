(** The closed form is the leak: the cells of each level add up to the sums that cut it. *)
From Pncsec Require Export LeakHeights.

Lemma two_to_split k a : (k <= a)%nat ->
  (two_to a / two_to k = two_to (a - k) /\ two_to a = two_to (a - k) * two_to k /\
   1 <= two_to k /\ 1 <= two_to (a - k))%Z.
Proof.
  intro. pose proof (two_to_pos k). pose proof (two_to_pos (a - k)).
  assert (E : two_to a = (two_to (a - k) * two_to k)%Z) by (rewrite <- two_to_add; f_equal; lia).
  rewrite E at 1. rewrite Z.div_mul; lia.
Qed.

Lemma total_levels (cells : nat -> list (Z * Z)) l :
  total (flat_map cells l) = sum l (fun k => total (cells k)).
Proof. induction l; [easy|]. cbn [flat_map]. now rewrite total_app, IHl. Qed.

Lemma sum_last a f : sum (seq 0 (S a)) f = sum (seq 0 a) f + f a.
Proof. rewrite seq_S, sum_app. cbn. lra. Qed.

(** The generated formulas, with their helpers folded. *)
Section Generated.
  Local Open Scope Z_scope.

  Lemma cells_alice_is ma mb k : let run := pow2 k in cells_alice ma mb k =
    growing ma run (if 2 * run <? ma then run else 1) run (2 * run) ++
    growing ma run (if 2 * run <? ma then run else 0) (ma - run) (ma - 2 * run).
  Proof. reflexivity. Qed.

  Lemma cells_bob_is ma mb k : let run := pow2 k in let word := if mb =? 2 * ma then 2 else 1 in
    cells_bob ma mb k = growing ma run run run (2 * run) ++
    sliding ma run (if run <? ma / word then run else 0) 2 [(ma / word, word * run, word)].
  Proof. reflexivity. Qed.

  Definition narrow_steps ma half run :=
    let low := run <=? 2 in let first := if low then 0 else run - 2 in
    [(half, first, 1); (half + ma, if low then 0 else run, if low then 2 else 1);
     (if low then ma else half, if low then run else 2 * first, if low then 1 else 2)].

  Lemma cells_coop_is ma mb k : let run := pow2 k in let narrow := mb =? 2 * ma in
    cells_coop ma mb k = growing ma run run (2 * run - 1) (run - 1) ++
    sliding ma run (if narrow then 0 else run) 2 [(ma, run, 1)] ++
    sliding ma run (if narrow then if run <? ma / 2 then run else 1 else 0)
      (if (run =? ma / 2) && (run >? 1) then 3 else 2) (narrow_steps ma (ma / 2) run).
  Proof. reflexivity. Qed.
End Generated.

Lemma no_sliding ma run copies l : Forall (fun step => 0 <= snd (fst step))%Z l -> (0 <= ma)%Z ->
  total (sliding ma run 0 copies l) = 0.
Proof.
  intros Places ?. unfold sliding. rewrite total_cons, Z.mul_0_r, Rmult_0_l, Rplus_0_l.
  assert (All : Forall (fun step => 0 <= snd (fst step))%Z (l ++ [(0, ma, 0)]%Z))
    by (apply Forall_app; auto).
  induction All as [|[[rise place] slope] rest Place _ IH]; [easy|]. cbn [bands].
  replace (area_under _ _ _ _) with 0%Z
    by (apply eq_IZR; rewrite area_under_is, span_nil; easy || lia).
  change (triangle 0) with 0%Z. rewrite !Z.mul_0_r. cbn [Z.add Z.sub Z.opp].
  rewrite !total_cons, IH, ?Z.mul_0_r. lra.
Qed.

(** The middle sum at M_B = 2 M_A has the same heights as the one before it, on other words. *)
Lemma middle_like_neighbour half : (half = 2 \/ 4 <= half)%Z ->
  let words r := span 0 (2 * half) (fun x =>
    hlog (slid (2 * half) half 2 (narrow_steps (2 * half) half half ++ [(0, 2 * half,
      0)]) r x))%Z in
  words 1%Z = words 0%Z.
Proof.
  intros [->|] words; unfold words; [cbv - [hlog Rplus IZR]; lra|].
  unfold narrow_steps, slid. destruct (Z.leb_spec half 2); [lia|]. cbn [app rise_at].
  set (ma := (2 * half)%Z).
  rewrite (one_height 0 2 ma half), (one_height 2 (half - 1) ma ma),
    (one_height (half - 1) (half + 1) ma (2 * ma)), (one_height (half + 1) (ma - 2) ma ma),
    (one_height (ma - 2) ma ma half), span_nil by (lia || (intros; by_words)).
  rewrite (one_height 0 (half - 2) ma ma), (one_height (half - 2) half ma (2 * ma)),
    (one_height half (ma - 4) ma ma), (one_height (ma - 4) ma ma half), span_nil
    by (lia || (intros; by_words)).
  rewrite !minus_IZR, plus_IZR. lra.
Qed.

(** Otherwise [rewrite] unfolds them in search of a match, which takes minutes. *)
Local Opaque cells_alice cells_bob cells_coop growing sliding.

Section Levels.
  Context (a b n : nat) (Sizes : paper_sizes (S a) b n).
  Local Notation ma := (two_to (S a)).
  Local Notation half := (two_to a).
  Local Notation mb := (two_to b).
  Local Notation grown e := (grown e (S a) b n).
  Local Notation slide e := (slide e (S a) b n).
  Local Notation adds e := (adds e (S a) b n).
  Local Notation speed k := (two_to (S a - k)).
  Let Double := two_to_S a.
  Let Apart := sizes_apart _ _ _ Sizes.

  Lemma at_level k : (k <= a)%nat ->
    (ma / two_to k = speed k /\ ma = speed k * two_to k /\ 1 <= two_to k /\
     ((k < a)%nat /\ 2 * two_to k <= half /\ 4 <= speed k \/
      k = a /\ two_to k = half /\ speed k = 2))%Z.
  Proof.
    intro. pose proof (two_to_split k (S a)). pose proof (two_to_compare k a).
    pose proof (two_to_compare 1 (S a - k)). change (two_to 1) with 2%Z in *. lia.
  Qed.

  Lemma speeds : (speed a = 2 /\ speed (S a) = 1 /\ ma / 2 = half)%Z.
  Proof.
    rewrite Nat.sub_diag, Nat.sub_succ_l, Nat.sub_diag, Double, Z.mul_comm, Z.div_mul; easy.
  Qed.

  Lemma tree_growing e k sums : e <> CoopAlice -> (k <= a)%nat ->
    (0 <= sums <= two_to k /\ 2 * two_to k + sums - 1 <= two_to (setter e (S a) b))%Z ->
    total (growing ma (two_to k) sums (two_to k) (2 * two_to k)) =
    2 * span 0 sums (fun r => grown e (two_to k + r)).
  Proof.
    intros ? (Speed & ? & ?)%at_level ?. assert (extra e = 0%Z) by now destruct e.
    apply (total_growing _ _ _ _ _ _ _ Speed); [lia|]. intros r ?.
    erewrite (grown_is _ _ _ _ Sizes _ (speed k * r) (2 * two_to k) (two_to k));
      [rewrite minus_IZR; lra|lia|nia|apply (adds_prefix _ _ _ _ Sizes _ k r); easy || lia|].
    intros. cbv beta. by_words.
  Qed.

  (** A window that lacks r labels of the upper run of Alice's level k, and all the labels above. *)
  Lemma alice_closing k : (k < a)%nat ->
    total (growing ma (two_to k) (two_to k) (ma - two_to k) (ma - 2 * two_to k)) =
    2 * span 0 (two_to k) (fun r => grown TreeAlice (ma - (two_to k + r))).
  Proof.
    intro K. destruct (at_level k) as (Speed & ? & ?); [lia|]. pose proof (two_to_S k).
    apply (total_growing _ _ _ _ _ _ _ Speed); [lia|]. intros r ?.
    erewrite (grown_is _ _ _ _ Sizes _ (ma - speed k * r) (ma - two_to k) (ma - 2 * two_to k));
      [rewrite minus_IZR; lra|lia|nia|apply (adds_join _ _ _ _ _ _ (ma - 2 * two_to k));
        [apply (adds_whole _ _ _ _ Sizes)|apply (adds_cut _ _ _ _ Sizes _ k 0)|]|];
      cbn [setter extra]; try lia.
    - eapply swing_mirror; [eapply (swing_rest _ _ _ _ _ _ 0 0);
        [apply (lower_levels _ _ 0 ltac:(lia) (S k))|apply alice_flat|..]|]; lia.
    - split; unfold on_level; lia.
    - exists (speed k - 2)%Z. lia.
    - intros. cbv beta. by_words.
  Qed.

  Lemma alice_cells mid : (2 * mid + ma = mb)%Z -> total (leak_cells TreeAlice (S a) b) =
    2 * span 1 ma (grown TreeAlice) + (2 * span 0 mid (slide TreeAlice) + slide TreeAlice mid).
  Proof.
    intro. assert (Flat : forall lo, (0 <= lo <= mid)%Z -> slide TreeAlice lo = 0).
    { intros. apply (share_flat _ _ _ _ Sizes _ 0 ma);
        [unfold all_sums|cbn [setter other]|apply alice_flat]; lia. }
    rewrite (span_zero 0 mid), Flat by (intros; try apply Flat; lia).
    rewrite (span_split 1 (Z.succ half)), span_succ, (span_mirror (ma + 1) (Z.succ half)),
      (span_shift 0 1 half (_ - ma) _ (fun m => grown TreeAlice (ma - m))), !span_levels
      by (lia || (intros; f_equal; lia)).
    unfold leak_cells. rewrite total_levels, sum_last.
    erewrite sum_ext_in.
    2: { intros k K%in_seq. pose proof (at_level k). rewrite cells_alice_is, pow2_is, total_app.
         rewrite (proj2 (Z.ltb_lt _ _)), (tree_growing TreeAlice), alice_closing
           by (cbn [setter]; easy || lia). reflexivity. }
    rewrite cells_alice_is, pow2_is, total_app, (proj2 (Z.ltb_ge _ _)), (tree_growing TreeAlice),
      (total_growing _ _ _ 0 _ _ (fun _ => 0) eq_refl), span_nil, (span_one 0 : forall f,
        span 0 1 f = _)
      by (cbn [setter]; easy || lia).
    rewrite sum_plus, !sum_scal_l, Z.add_0_r. lra.
  Qed.

  Lemma coop_growing k : (k <= a)%nat ->
    total (growing ma (two_to k) (two_to k) (2 * two_to k - 1) (two_to k - 1)) =
    2 * span 0 (two_to k) (fun r => grown CoopAlice (two_to k + r)).
  Proof.
    intros (Speed & ? & ?)%at_level. rewrite (span_mirror (two_to k)), Z.sub_diag, Z.sub_0_r by lia.
    apply (total_growing _ _ _ _ _ _ _ Speed); [lia|]. intros r ?.
    erewrite (grown_is _ _ _ _ Sizes _ (ma - speed k * r) (2 * two_to k - 1) (two_to k - 1));
      [rewrite minus_IZR; lra|lia|nia|apply (adds_prefix _ _ _ _ Sizes _ k (two_to k - r))|];
      cbn [setter extra]; try lia.
    - exists 0%Z. lia.
    - intros. by_words.
  Qed.

  (** A window that enters a whole run of the top level. *)
  Lemma wide_sliding e k : e <> TreeAlice -> (k <= a)%nat -> (4 * ma <= mb)%Z ->
    total (sliding ma (two_to k) (two_to k) 2 [(ma, two_to k, 1%Z)]) =
    2 * span 0 (two_to k) (fun r => slide e (two_to k + r - extra e)).
  Proof.
    intros ? (Speed & ? & ?)%at_level ?. pose proof (extra_range e). pose proof speeds.
    apply (total_sliding _ _ _ _ _ Speed); cbn [app overtaken in_order]; try lia.
    intros r ?. split; [lia|].
    eapply (slide_is _ _ _ _ Sizes k r); try (easy || lia).
    - apply (adds_prefix _ _ _ _ Sizes _ (S a) (two_to k + r)); try lia.
      + replace (setter e (S a) b) with b by now destruct e. lia.
      + exists 0%Z. lia.
    - intros. unfold slid. cbn [rise_at]. replace (speed (S a)) with 1%Z by lia. by_words.
  Qed.

  (** Once the window has left the lower levels, it is one whole run. *)
  Lemma wide_slides e mid : e <> TreeAlice -> (2 * mid + ma = mb)%Z -> (4 * ma <= mb)%Z ->
    2 * span 0 mid (slide e) + slide e mid =
    sum (seq 0 (S a)) (fun k => total (sliding ma (two_to k) (two_to k) 2 [(ma, two_to k, 1%Z)])).
  Proof.
    intros. pose proof (extra_range e) as Extra.
    assert (setter e (S a) b = b /\ other e (S a) b = S a) as [Setter Other] by now destruct e.
    assert (Flat : forall lo, (0 <= lo < 1 - extra e \/
     ma - extra e <= lo <= mid)%Z -> slide e lo = 0).
    { intros lo Lo. apply (share_flat _ _ _ _ Sizes _ lo (lo + ma)); rewrite ?Setter, ?Other;
        [unfold all_sums; lia|lia|]. destruct Lo; [|apply top_flat; lia].
      replace lo with 0%Z by lia. replace (0 + ma)%Z with (ma - extra e)%Z by lia.
      apply lower_levels; lia. }
    rewrite (span_split 0 (1 - extra e)), (span_split (1 - extra e) (ma - extra e)), (span_zero 0),
      (span_zero _ mid), Flat by (intros; try apply Flat; lia).
    rewrite (span_shift (- extra e) 1 ma _ _ (fun m => slide e (m - extra e))), span_levels by easy.
    symmetry. erewrite sum_ext_in by (intros k K%in_seq; apply (wide_sliding e); easy || lia).
    rewrite sum_scal_l. lra.
  Qed.

  Lemma wide_or_narrow : (mb = 2 * ma \/ 4 * ma <= mb)%Z.
  Proof.
    pose proof (two_to_compare (S (S a)) b) as C. rewrite (two_to_S (S a)) in C.
    destruct Sizes. lia.
  Qed.

  (** At M_B = 2 M_A, the window enters the second run of Bob's level a. *)
  Lemma bob_narrow k : (k < a)%nat -> (mb = 2 * ma)%Z ->
    total (sliding ma (two_to k) (two_to k) 2 [(half, 2 * two_to k, 2)]%Z) =
    2 * span 0 (two_to k) (fun r => slide TreeBob (two_to k + r)).
  Proof.
    intros. destruct (at_level k) as (Speed & ? & ?); [lia|]. pose proof speeds.
    apply (total_sliding _ _ _ _ _ Speed); cbn [app overtaken in_order]; try lia.
    intros r ?. split; [lia|].
    eapply (slide_is _ _ _ _ Sizes k r); cbn [extra]; try (easy || lia).
    - apply (adds_join _ _ _ _ _ _ (ma - 0)); [apply (adds_whole _ _ _ _ Sizes);
        [apply lower_levels|]|
        apply (adds_cut _ _ _ _ Sizes _ a 0)|]; cbn [setter extra]; try lia.
      + split; unfold on_level; lia.
      + exists 2%Z. lia.
    - intros. unfold slid. cbn [rise_at]. replace (speed a) with 2%Z by lia. by_words.
  Qed.

  Lemma bob_cells mid : (2 * mid + ma = mb)%Z -> total (leak_cells TreeBob (S a) b) =
    2 * span 1 ma (grown TreeBob) + (2 * span 0 mid (slide TreeBob) + slide TreeBob mid).
  Proof.
    intro. unfold leak_cells. rewrite total_levels. erewrite sum_ext_in.
    2: { intros k K%in_seq. pose proof (at_level k).
         rewrite cells_bob_is, pow2_is, total_app, (tree_growing TreeBob)
           by (cbn [setter]; easy || lia).
         reflexivity. }
    rewrite sum_plus, sum_scal_l, <- span_levels. f_equal. destruct wide_or_narrow as [Narrow|].
    - assert (Flat : forall lo, (lo = 0 \/ lo = half)%Z -> slide TreeBob lo = 0).
      { intros lo Lo. apply (share_flat _ _ _ _ Sizes _ lo (lo + ma)); cbn [setter other extra];
          [unfold all_sums; lia|lia|]. destruct Lo as [->| ->].
        - replace (0 + ma)%Z with (ma - 0)%Z by lia. apply lower_levels; lia.
        - apply (swing_whole _ _ _ a 2); [split; unfold on_level|]; lia. }
      replace mid with half by lia. rewrite (proj2 (Z.eqb_eq _ _) Narrow), (proj2 (proj2 speeds)).
      rewrite (span_split 0 1), (span_zero 0 1), Flat, span_levels, sum_last, Z.ltb_irrefl,
        no_sliding
        by (intros; try apply Flat; repeat constructor; cbn [fst snd]; lia).
      erewrite sum_ext_in; [rewrite sum_scal_l, !Rplus_0_r, Rplus_0_l; reflexivity|].
      intros k K%in_seq. pose proof (at_level k).
      rewrite (proj2 (Z.ltb_lt _ _)); [apply bob_narrow|]; lia.
    - rewrite (proj2 (Z.eqb_neq _ _)), Z.div_1_r, wide_slides by (easy || lia).
      apply sum_ext_in. intros k K%in_seq. pose proof (at_level k).
      now rewrite (proj2 (Z.ltb_lt _ _)), Z.mul_1_l by lia.
  Qed.

  (** At M_B = 2 M_A, the window takes in the two points of the cooperative top level. *)
  Lemma coop_window k r : (k <= a)%nat -> (mb = 2 * ma)%Z ->
    (0 <= r < two_to k /\ two_to k + r <= half + 1)%Z ->
    let steps := narrow_steps ma half (two_to k) ++ [(0, ma, 0)]%Z in
    in_order ma r 0 steps /\ slide CoopAlice (two_to k + r - 1) =
    span 0 ma (fun x => hlog (slid ma (two_to k) (speed k) steps r x)) - IZR ma * hlog ma.
  Proof.
    intros (_ & _ & ?)%at_level ? ?. destruct speeds as (Two & One & _).
    pose proof (two_to_compare k 1) as Low. change (two_to 1) with 2%Z in Low.
    assert (Run : (two_to k = 1 \/ two_to k = 2 \/ 4 <= two_to k)%Z) by (clear - Low; lia).
    clear Low.
    unfold narrow_steps. cbv zeta. cbn [app in_order].
    split; [destruct (Z.leb_spec (two_to k) 2); lia|].
    destruct (Z.eq_dec (two_to k) 1);
      (eapply (slide_is _ _ _ _ Sizes k r); cbn [extra]; [easy|lia..| |]).
    - apply (adds_prefix _ _ _ _ Sizes _ (S a) 1); cbn [setter extra]; try lia. exists 0%Z. lia.
    - intros. unfold slid. cbn [rise_at extra]. rewrite One.
      generalize (below (speed k * r) (two_to k) x).
      intro. destruct (Z.leb_spec (two_to k) 2); [by_words|lia].
    - apply (adds_join _ _ _ _ _ _ (ma + 1)); [apply (adds_join _ _ _ _ _ _ (ma - 1));
        [apply (adds_whole _ _ _ _ Sizes); [apply lower_levels|]|
         apply (adds_cut _ _ _ _ Sizes _ (S a) (two_to k + r - 2))|]|
        apply (adds_cut _ _ _ _ Sizes _ a 0)|]; cbn [setter extra]; try lia.
      all: try (split; unfold on_level; lia). all: exists 0%Z; lia.
    - intros. unfold slid. cbn [rise_at]. rewrite One, Two.
      generalize (below (speed k * r) (two_to k) x).
      intro. destruct (Z.leb_spec (two_to k) 2); by_words.
  Qed.

  Lemma coop_narrow k sums copies : (k <= a)%nat -> (mb = 2 * ma)%Z ->
    (k < a)%nat /\ sums = two_to k \/ sums = 1%Z ->
    total (sliding ma (two_to k) sums copies (narrow_steps ma half (two_to k))) =
    IZR copies * span 0 sums (fun r => slide CoopAlice (two_to k + r - 1)).
  Proof.
    intros K ? ?. destruct (at_level k K) as (Speed & _ & ?).
    apply (total_sliding _ _ _ _ _ Speed); [lia|lia| |intros; apply coop_window; lia].
    unfold narrow_steps. cbn [app overtaken]. destruct (Z.leb_spec (two_to k) 2); lia.
  Qed.

  Lemma coop_middle : (mb = 2 * ma)%Z ->
    slide CoopAlice half = if (half >? 1)%Z then slide CoopAlice (half - 1) else 0.
  Proof.
    intro. destruct (Z.gtb_spec half 1).
    - pose proof (two_to_compare a 1) as Low. change (two_to 1) with 2%Z in Low.
      destruct (coop_window a 0) as [_ Before], (coop_window a 1) as [_ Middle]; try lia.
      rewrite Z.add_0_r in Before. rewrite Z.add_simpl_r in Middle.
      rewrite Before, Middle, (proj1 speeds), Double. f_equal. apply middle_like_neighbour. lia.
    - apply (share_flat _ _ _ _ Sizes _ half (half + ma)); cbn [setter other extra];
        [unfold all_sums| |apply top_flat]; lia.
  Qed.

  Lemma coop_cells mid : (2 * mid + ma = mb)%Z -> total (leak_cells CoopAlice (S a) b) =
    2 * span 1 ma (grown CoopAlice) + (2 * span 0 mid (slide CoopAlice) + slide CoopAlice mid).
  Proof.
    intro. unfold leak_cells. rewrite total_levels. erewrite sum_ext_in.
    2: { intros k K%in_seq.
         rewrite cells_coop_is, pow2_is, 2 total_app, coop_growing, (proj2 (proj2 speeds)) by lia.
         reflexivity. }
    rewrite sum_plus, sum_scal_l, <- span_levels, sum_plus. f_equal.
    destruct wide_or_narrow as [Narrow|].
    - rewrite (proj2 (Z.eqb_eq _ _) Narrow), sum_zero, sum_last, Z.ltb_irrefl, Z.eqb_refl,
        coop_narrow,
        (span_one 0 : forall f, span 0 1 f = _), Z.add_0_r
        by (lia || (intros k _; pose proof (two_to_pos k); apply no_sliding; repeat constructor;
          cbn [fst snd]; lia)).
      replace mid with half by lia.
      replace (span 0 half) with (span 0 (Z.succ (half - 1))) by (f_equal; lia).
      rewrite span_succ, coop_middle,
        (span_shift (-1) 1 half 0 _ (fun m => slide CoopAlice (m - 1))),
        span_levels by (easy || lia).
      erewrite sum_ext_in.
      2: { intros k K%in_seq. pose proof (at_level k).
           rewrite (proj2 (Z.ltb_lt _ _)), (proj2 (Z.eqb_neq _ _)), andb_false_l by lia.
           apply coop_narrow; lia. }
      rewrite sum_scal_l. cbn [andb]. destruct (half >? 1)%Z; lra.
    - rewrite (proj2 (Z.eqb_neq _ _)), wide_slides, <- Rplus_0_r by (easy || lia). f_equal.
      apply sum_zero. intros k _. pose proof (two_to_pos k). apply no_sliding; [|lia].
      unfold narrow_steps. destruct (Z.leb_spec (two_to k) 2); repeat constructor; cbn [fst snd];
        lia.
  Qed.
End Levels.

Theorem leak_formula_holds : leak_formula.
Proof.
  intros e [|a] [|b] n Sizes; try (destruct Sizes; lia).
  assert (Mid : (2 * (two_to b - two_to a) + two_to (S a) = two_to (S b))%Z)
    by (rewrite !two_to_S; lia).
  cbv zeta. rewrite (leak_by_halves _ _ _ _ Sizes _ Mid). do 2 f_equal. symmetry.
  destruct e; [apply alice_cells|apply bob_cells|apply coop_cells]; easy.
Qed.

Example leak_formula_instance : instance_of leak_formula.
Proof. exists TreeBob, 2%nat, 4%nat, 2%nat. now split; [apply sizes_4_16 |]. Qed.
