(** Ray's posterior at each sum, as a step function of the queue's first a bits.

    Whole runs of labels add a constant. A cut run of level k adds 2^k on an interval of words. *)
From Pncsec Require Export TreeLeaks LeakCells.

Lemma first_bits_S k bit q : (k <= length q)%nat ->
  first_bits (S k) (bit :: q) = (Z.b2z bit * two_to k + first_bits k q)%Z.
Proof.
  intro L. unfold first_bits at 1. rewrite firstn_cons, follow_cons.
  apply (follow_first k (Z.b2z bit) q L).
Qed.

Lemma first_bits_longer d k : forall q, (k + d <= length q)%nat ->
  (0 <= first_bits (k + d) q - two_to d * first_bits k q < two_to d)%Z.
Proof.
  induction k; intros q L.
  - change (first_bits 0 q) with 0%Z. pose proof (follow_first d 0 q L). cbn [Nat.add]. lia.
  - destruct q as [|bit q]; cbn [length Nat.add] in *; [lia|].
    rewrite !first_bits_S, two_to_add by lia. specialize (IHk q). lia.
Qed.

Lemma first_bits_flipped k : forall q, (k <= length q)%nat ->
  first_bits k (map negb q) = (two_to k - 1 - first_bits k q)%Z.
Proof.
  induction k; [easy|]. intros [|bit q] L; cbn [length map] in *; [lia|].
  rewrite !first_bits_S, IHk, two_to_S by (rewrite ?map_length; lia).
  destruct bit; cbn [negb Z.b2z]; lia.
Qed.

Lemma mean_flipped n : forall f, mean (fair n) (fun q => f (map negb q)) = mean (fair n) f.
Proof.
  induction n; intro f; [now rewrite !mean_fair_0|]. rewrite !mean_fair_S. cbn [map negb].
  rewrite (IHn (fun q => f (true :: q))), (IHn (fun q => f (false :: q))). lra.
Qed.

Lemma span_hit_part k u lo p len : (0 <= u < two_to k)%Z -> (two_to k | lo - p)%Z ->
  (0 <= p /\ 0 <= len /\ p + len <= two_to k)%Z ->
  span lo (lo + len) (hit k u) = IZR (below (p + len) (two_to k) u - below p (two_to k) u).
Proof.
  intros ? [c C] ?.
  assert (Hit : forall j, (lo <= j < lo + len)%Z ->
    hit k u j = if (j =? lo - p + u)%Z then IZR (two_to k) else 0).
  { intros j ?. unfold hit. destruct Znumtheory.Zdivide_dec as [[d]|No],
      (Z.eqb_spec j (lo - p + u));
      try easy; exfalso; [|apply No; exists c; lia].
    assert (-1 < d - c < 1)%Z by nia. replace d with c in * by lia. lia. }
  rewrite (span_ext _ _ _ _ Hit). by_words.
  2: rewrite (span_single (lo - p + u)), Z.eqb_refl, Z.sub_0_r; [easy|lia|].
  1, 3: rewrite Z.sub_diag; apply span_zero.
  all: intros j; destruct (Z.eqb_spec j (lo - p + u)); easy || lia.
Qed.

Section Heights.
  Context (e : paper_encoder) (a b n : nat) (Sizes : paper_sizes a b n).
  Local Notation ma := (two_to a).
  Local Notation size := (two_to (setter e a b)).

  (** At the s-th sum, the labels from lo to hi - 1 give the word x the height g x. *)
  Definition adds s lo hi (g : Z -> Z) := forall q, length q = n ->
    span lo hi (weight e a b s q) = IZR (g (first_bits a q)).

  Lemma adds_whole s lo hi : swing a size (extra e) lo hi 0 -> (lo <= hi)%Z ->
    adds s lo hi (fun _ => hi - lo)%Z.
  Proof.
    intros [base B] ? q _.
    assert (E : forall q, span lo hi (weight e a b s q) = base).
    { intro v. specialize (B (fun k => aim e s (first_bits k v))).
      change (tally _ _ _ _ _ _) with (span lo hi (weight e a b s v)) in B. lra. }
    rewrite E, <- (mean_const _ (is_law_fair n) base), <- (mean_ext _ _ _ E), mean_span,
      (span_const _ _ _ 1); [lra|easy|]. intros. now apply mean_weight.
  Qed.

  (** With cooperation the words are Alice's, so they run backwards from the sum. *)
  Lemma adds_cut s k p lo hi : (k <= a)%nat -> all_on a size (extra e) k lo hi ->
    (two_to k | match e with CoopAlice => s + 1 - hi | _ => lo end - p)%Z ->
    (0 <= p /\ p + (hi - lo) <= two_to k)%Z ->
    adds s lo hi (fun x => below (two_to (a - k) * (p + (hi - lo))) (two_to k) x
                           - below (two_to (a - k) * p) (two_to k) x)%Z.
  Proof.
    intros K On Aligned ? q L. pose proof (proj1 On). destruct Sizes as (_ & _ & ?).
    etransitivity; [apply (tally_on _ _ _ _ _ _ (fun k => aim e s (first_bits k q)) On)|].
    assert (Word : forall t v, below (two_to (a - k) * t) v (first_bits a q) =
      below t v (first_bits k q)).
    { intros. pose proof (first_bits_longer (a - k) k q) as F.
      replace (k + (a - k))%nat with a in F by lia. specialize (F ltac:(lia)).
      unfold below. destruct (Z.ltb_spec (first_bits k q) t) as [Short|Short],
        (Z.ltb_spec (first_bits a q) (two_to (a - k) * t)) as [Long|Long];
        try easy; exfalso; clear - F Short Long; nia. }
    rewrite !Word, <- (span_hit_part _ _ _ _ _ (proj2
      (follow_first k 0 q ltac:(lia))) Aligned) by lia.
    destruct e; cbn [aim]; [f_equal; lia..|]. rewrite (span_mirror (s + 1)) by easy.
    apply (span_shift 0); [lia..|]. intros. apply hit_same. right. exists 0%Z. lia.
  Qed.

  Lemma adds_join s lo mid hi f g : adds s lo mid f -> adds s mid hi g -> (lo <= mid <= hi)%Z ->
    adds s lo hi (fun x => f x + g x)%Z.
  Proof. intros F G ? q L. now rewrite (span_split lo mid), plus_IZR, F, G. Qed.

  Lemma adds_same s lo hi f g : adds s lo hi f -> (forall x, (0 <= x < ma)%Z -> f x = g x) ->
    adds s lo hi g.
  Proof.
    intros F E q L. rewrite F, E; try easy. apply (follow_first a 0). rewrite L. apply Sizes.
  Qed.

  (** All the levels below k, and then r labels of level k. *)
  Lemma adds_prefix s k r hi : (k <= a)%nat -> (hi = two_to k - extra e + r)%Z ->
    (0 <= r <= two_to k /\ hi + two_to k <= size + extra e)%Z ->
    (e = CoopAlice -> (two_to k | s + 1 - hi)%Z) ->
    adds s 0 hi (fun x => two_to k - extra e + below (two_to (a - k) * r) (two_to k) x)%Z.
  Proof.
    intros K -> ? Aligned. pose proof (extra_range e). pose proof (two_to_pos k).
    eapply adds_same; [apply (adds_join _ _ (two_to k - extra e));
      [apply adds_whole; [apply lower_levels|]|apply (adds_cut _ k 0)|]|]; try lia.
    - split; unfold on_level; lia.
    - rewrite Z.sub_0_r. destruct e; [exists 1%Z; cbn [extra]; lia..|auto].
    - intros x ?. cbv beta. replace (0 + _)%Z with r by lia. rewrite Z.mul_0_r. by_words.
  Qed.

  (** M_A² M_B times the share of the leak that the s-th sum has. *)
  Definition share s := IZR ma * sum_leak e a b n s.

  Lemma share_by_words s lo hi g : (0 <= s < all_sums a b)%Z ->
    (lo = Z.max 0 (s - two_to (other e a b) + 1) /\ hi = Z.min size (s + 1))%Z -> adds s lo hi g ->
    share s = span 0 ma (fun x => hlog (g x)) - IZR ma * hlog (hi - lo).
  Proof.
    intros S [-> ->] G. fold (width e a b s). pose proof (IZR_le _ _ (width_pos e a b s S)).
    unfold share, sum_leak. rewrite (mean_ext_in _ _
      (fun q => hlog (g (first_bits a q)) - height e a b s q * log2 (width e a b s))).
    - rewrite mean_minus, mean_scal_r, mean_height by easy. unfold first_bits.
      rewrite (mean_follow (fun x => hlog (g x))) by apply Sizes.
      pose proof (two_to_real a). cbn [Z.mul Z.add]. unfold hlog at 3. field. lra.
    - intros q L%outcomes_fair. unfold hlog, log2. rewrite <- (G q L).
      change (span _ _ _) with (height e a b s q).
      destruct (height_nonneg e a b s q) as [|<-]; [|lra]. rewrite lg_div by lra. unfold lg. lra.
  Qed.

  (** The last sums are the first ones, with every bit of the queue flipped. *)
  Lemma share_mirror s : (0 <= s < all_sums a b)%Z -> share (all_sums a b - 1 - s) = share s.
  Proof.
    intro S. unfold share, sum_leak. f_equal. rewrite <- mean_flipped. apply mean_ext_in.
    intros q L%outcomes_fair. pose proof (all_sums_is e a b) as All.
    pose proof (width_pos e a b s S) as Width. destruct Sizes as (_ & ? & ?).
    replace (width e a b (_ - s)) with (width e a b s) by (unfold width; lia).
    replace (height e a b (_ - s) _) with (height e a b s q); [easy|].
    unfold height, window, width in *.
    rewrite (span_mirror size) by lia. apply (span_shift 0); [lia..|]. intros j _.
    unfold weight, level_of. rewrite Z.add_0_r, rank_mirror.
    pose proof (rank_le a size (extra e) j) as K. set (k := rank _ _ _ _) in *.
    rewrite first_bits_flipped by lia. apply hit_same. right.
    destruct (two_to_divide k a) as [x], (two_to_divide k b) as [y]; try lia. unfold all_sums.
    destruct e; cbn [aim setter]; [exists (x - 1)%Z|exists (y - 1)%Z|exists (1 - x)%Z]; lia.
  Qed.

  (** The window of the sums before the first full one starts at label 0. *)
  Definition grown hi := share (hi - 1) + IZR ma * hlog hi.
  Definition slide lo := share (lo + ma - 1).

  Lemma apart : (2 <= ma /\ 2 * ma <= two_to b /\ ma <= size /\ ma <= two_to (other e a b))%Z.
  Proof. pose proof (sizes_apart _ _ _ Sizes). destruct e; cbn [setter other]; lia. Qed.

  Lemma grown_is hi t h h' g : (1 <= hi < ma)%Z -> (0 <= t <= ma)%Z -> adds (hi - 1) 0 hi g ->
    (forall x, (0 <= x < ma)%Z -> g x = if (x <? t)%Z then h else h') ->
    grown hi = IZR t * hlog h + (IZR ma - IZR t) * hlog h'.
  Proof.
    intros ? ? G E. pose proof apart. unfold grown.
    rewrite (share_by_words _ 0 hi g), (two_heights _ _ t h h'), Z.sub_0_r, Z.min_l, Z.min_r
      by (easy || (unfold all_sums; lia)).
    lra.
  Qed.

  (** A full window that starts r labels into level k, if all the labels up to its end add f. *)
  Lemma slide_is k r lo f g : e <> TreeAlice -> (k < a)%nat -> (lo = two_to k - extra e + r)%Z ->
    (0 <= r <= two_to k)%Z -> adds (lo + ma - 1) 0 (lo + ma) f ->
    (forall x, (0 <= x < ma)%Z ->
       f x - (two_to k - extra e) - below (two_to (a - k) * r) (two_to k) x = g x)%Z ->
    slide lo = span 0 ma (fun x => hlog (g x)) - IZR ma * hlog ma.
  Proof.
    intros ? K Lo ? F E. pose proof apart. pose proof (two_to_lt _ _ K). pose proof (two_to_pos k).
    pose proof (extra_range e).
    assert (setter e a b = b /\ other e a b = a) as [Setter Other] by now destruct e.
    unfold slide. rewrite (share_by_words _ lo (lo + ma) g), Z.add_simpl_l;
      [easy|unfold all_sums; lia|rewrite Setter, Other; lia|].
    eapply adds_same; [|exact E]. intros q L. specialize (F q L).
    rewrite (span_split 0 lo), (adds_prefix _ k r), plus_IZR in F; try lia; [rewrite 2 minus_IZR;
      lra| |].
    - rewrite Setter. lia.
    - intros _. replace (_ - lo)%Z with ma by lia. apply two_to_divide. lia.
  Qed.

  Lemma share_flat s lo hi : (0 <= s < all_sums a b)%Z ->
    (lo = Z.max 0 (s - two_to (other e a b) + 1) /\ hi = Z.min size (s + 1))%Z ->
    swing a size (extra e) lo hi 0 -> share s = 0.
  Proof. intros ? [-> ->] ?. unfold share. rewrite sum_leak_flat by easy. lra. Qed.

  (** The leak from the lower half of the sums. The middle one has the window that starts at mid. *)
  Lemma leak_by_halves mid : (2 * mid + ma = two_to b)%Z ->
    stream_leak e a b n =
    (2 * span 1 ma grown + (2 * span 0 mid slide + slide mid)
     - 2 * IZR ma * log2_hyperfactorial (ma - 1)) / (IZR ma * IZR ma * IZR (two_to b)).
  Proof.
    intro Mid. pose proof apart. pose proof (two_to_real a). pose proof (two_to_real b).
    assert (All : all_sums a b = (2 * (mid + ma - 1) + 1)%Z) by (unfold all_sums; lia).
    assert (Halves : span 0 (all_sums a b) share = 2 * span 0 (mid + ma - 1) share + slide mid).
    { rewrite (span_split 0 (Z.succ (mid + ma - 1))), span_succ,
        (span_mirror (all_sums a b) (Z.succ _))
        by lia.
      rewrite (span_shift 0 0 (mid + ma - 1) (_ - _) _ share); [unfold slide; lra|lia..|].
      intros. rewrite Z.add_0_r. apply share_mirror. lia. }
    rewrite (span_split 0 (ma - 1) (mid + ma - 1)), (span_shift (ma - 1) 0 mid (ma - 1) _ slide),
      (span_shift (-1) 1 ma 0 (ma - 1) (fun hi => grown hi - hlog hi * IZR ma)), span_minus,
      span_scale, (span_ext _ _ share (fun s => sum_leak e a b n s * IZR ma)), span_scale in Halves;
      try lia; intros; [|apply Rmult_comm|unfold grown, Z.sub; cbn [Z.opp]; lra|unfold slide;
        f_equal; lia].
    rewrite leak_by_sums, hyperfactorial_is by (easy || lia).
    replace (_ - _) with (span 0 (all_sums a b) (sum_leak e a b n) * IZR ma) by lra. field. lra.
  Qed.
End Heights.
