(** One round of the chained scheme, and then any number. The partner decodes, and Ray's view has
    the law that independent uniform blocks would give. *)
From Pncsec Require Export ChainedKey.
Import Chained.

Lemma zip_sums xa : forall xb, length xa = length xb ->
  zip Z.sub (zip Z.add xa xb) xa = xb /\ zip Z.sub (zip Z.add xa xb) xb = xa.
Proof.
  unfold zip. induction xa; intros [| b xb] [= ]; [easy |]. cbn.
  destruct (IHxa xb) as [-> ->]; [easy |]. split; f_equal; lia.
Qed.
Lemma zip_pairs l : zip Z.add (map fst l) (map snd l) = map added l.
Proof. unfold zip. induction l; cbn; now f_equal. Qed.

(** A queue that is fair for n bits or more, or else is any one fixed queue. *)
Definition lasts (fresh : bool) n (P : law bits) :=
  if fresh then exists N, (n <= N)%nat /\ P = fair N else exists q, P = surely q.
Definition word_law (fresh : bool) m (P : law bits) :=
  if fresh then P = fair m else exists w, length w = m /\ P = surely w.

Lemma lasts_law {fresh n P} : lasts fresh n P -> is_law P.
Proof. destruct fresh; [intros (N & _ & ->) | intros [q ->]]; auto with law. Qed.
Lemma word_law_const {fresh m P} f c :
  word_law fresh m P -> (forall w, length w = m -> f w = c) -> mean P f = c.
Proof.
  destruct fresh; [intros ->; apply mean_fair_const | intros (w & ? & ->); rewrite mean_surely;
    auto].
Qed.
Lemma lasts_splits {fresh W n P} m : lasts fresh (W + n) P -> (m <= W)%nat ->
  exists H T, splits P (take m) (skipn m) H T /\ word_law fresh m H /\ lasts fresh n T.
Proof.
  destruct fresh; [intros (N & ? & ->) ? | intros [q ->] _].
  - exists (fair m), (fair (N - m)). repeat split; [apply splits_fair; lia |].
    exists (N - m)%nat. split; [lia | easy].
  - exists (surely (take m q)), (surely (skipn m q)). split; [intros g; now rewrite !mean_surely |].
    simpl. eauto using take_length.
Qed.

Section Rounds.
  Context (s : scheme).
  Notation room u := (L s * width s u)%nat.
  Notation block := (draws (symbol s) (L s)).
  Notation queues := (bits * bits * (bits * bits))%type.

  Definition cut turn k := Z.to_nat (alice_share (Z.of_nat k) turn).
  Definition share u turn k := if joint s then own u (cut turn k, k - cut turn k)%nat else k.
  Definition fits k := forall u, (k <= room u)%nat.

  Lemma cut_le turn k : (cut turn k <= k)%nat.
  Proof. unfold cut. rewrite alice_share_is. by_cases. Qed.
  Lemma share_le u turn k : (share u turn k <= k)%nat.
  Proof. pose proof (cut_le turn k). unfold share. destruct (joint s), u; simpl; lia. Qed.
  Lemma share_fits u turn k : fits k -> (share u turn k <= room u)%nat.
  Proof. intros F. now rewrite share_le. Qed.
  Lemma pad_length u turn key : length (pad s u turn key) = share u turn (length key).
  Proof.
    unfold pad, share. destruct (joint s), u; cbn [own fst snd];
      auto using skipn_length, firstn_length_le, cut_le.
  Qed.

  (** * One round, when both users hold the same key *)
  Definition play turn n key (q : queues) :=
    run_from s turn n (State key (fst (fst q)) (fst (snd q))) (State key (snd (fst q))
      (snd (snd q))).
  Definition each (f : nat -> bits -> bits) turn k : queues -> queues :=
    on_pair (on_pair (f (share Alice turn k)) (f (share Bob turn k)))
      (on_pair (f (room Alice - share Alice turn k)%nat) (f (room Bob - share Bob turn k)%nat)).
  Definition label u turn key (q : queues) :=
    padded (own u (fst q)) (pad s u turn key) ++ own u (snd q).

  Lemma run_play n w : run s n w = play 0 n [] w.
  Proof. now destruct w as [[] []]. Qed.
  Lemma label_length u turn key q :
    fits (length key) -> length (label u turn key (each take turn (length key) q)) = room u.
  Proof.
    intros F%(share_fits u turn). unfold label.
    destruct u; cbn [each on_pair own fst snd];
      rewrite app_length, padded_length; rewrite ?take_length, pad_length; lia.
  Qed.

  Lemma play_step turn n key q : fits (length key) ->
    let front := each take turn (length key) q in
    let x u := points s u (L s) (label u turn key front) in
    play turn (S n) key q =
      Round (fst front) (x Alice, x Bob) (zip Z.add (x Alice) (x Bob))
        (snd (fst front), fst (fst front))
      :: play (turn + 1) n (block_key s (x Alice) (x Bob)) (each (@skipn _) turn (length key) q).
  Proof.
    intros F front x. unfold play.
    cbn [run_from send receive partner own Chained.key secret filler fst snd].
    rewrite !pad_length.
    change (points s Alice (L s) _) with (x Alice). change (points s Bob (L s) _) with (x Bob).
    destruct (zip_sums (x Alice) (x Bob)) as [-> ->]; [unfold x; now rewrite !points_length |].
    do 2 f_equal. unfold x. rewrite !labels_points by now apply label_length.
    unfold label, front. cbn [each on_pair own fst snd].
    rewrite !firstn_front, !padded_twice; rewrite ?padded_length;
      now rewrite ?take_length, ?pad_length.
  Qed.

  Lemma points_in_pam u n : forall w, length w = (n * width s u)%nat ->
    Forall (fun x => In x (pam (M s u))) (points s u n w).
  Proof.
    induction n; intros w E; constructor; [| apply IHn; rewrite skipn_length; lia].
    rewrite pam_range. apply in_map, in_range.
    pose proof (number_range (firstn (width s u) w)) as N.
    now rewrite firstn_length_le in N by lia.
  Qed.
  Lemma next_key_fits v w : length v = room Alice -> length w = room Bob ->
    fits (length (block_key s (points s Alice (L s) v) (points s Bob (L s) w))).
  Proof.
    intros V%points_in_pam W%points_in_pam u.
    pose proof (points_length s Alice (L s) v) as A. pose proof (points_length s Bob (L s) w) as B.
    enough (exists l, In l (outcomes block) /\
      map fst l = points s Alice (L s) v /\ map snd l = points s Bob (L s) w)
      as (l & I & <- & <-) by now apply key_fits.
    revert V W A B. generalize (points s Alice (L s) v), (points s Bob (L s) w).
    induction (L s) as [| n IH]; intros [| a xa] [| b xb] V W [= ] [= ]; [exists []; simpl; auto |].
    inversion_clear V. inversion_clear W. destruct (IH xa xb) as (l & I & <- & <-); try easy.
    exists ((a, b) :: l). repeat split. apply outcomes_draws. split; [| constructor];
      [cbn; f_equal | now apply outcomes_pams |]; now apply outcomes_draws in I.
  Qed.

  Lemma play_decodes u n : forall turn key q, fits (length key) ->
    (forall r, In r (play turn n key q) -> own (partner u) (heard r) = own u (taken r)) /\
    exists m, flat_map (fun r => own u (taken r)) (play turn n key q) = take m (own u (fst q)).
  Proof.
    induction n; intros turn key q F; [split; [easy | now exists O] |]. rewrite play_step by easy.
    cbn [flat_map]. edestruct IHn as [H [m E]]; [| split; [intros r [<- | I]; [| exact (H r I)] |]].
    - apply next_key_fits; now apply label_length.
    - now destruct u.
    - exists (share u turn (length key) + m)%nat. rewrite E, take_add. now destruct u.
  Qed.

  (** * The law of the view *)
  Context (fresh : user -> bool) (safe : joint s = true \/ exists u, fresh u = true).

  (** The two padded words are fair and independent. *)
  Lemma pads_fair turn k A B h :
    word_law (fresh Alice) (share Alice turn k) A -> word_law (fresh Bob) (share Bob turn k) B ->
    mean (fair k) (fun key => mean A (fun a => mean B (fun b =>
      h (padded a (pad s Alice turn key)) (padded b (pad s Bob turn key))))) =
    mean (fair (share Alice turn k)) (fun v => mean (fair (share Bob turn k)) (h v)).
  Proof.
    unfold share, pad. destruct (joint s); cbn [own fst snd]; intros HA HB.
    - rewrite mean_swap. apply (word_law_const _ _ HA). intros a La.
      rewrite mean_swap. apply (word_law_const _ _ HB). intros b Lb. pose proof (cut_le turn k).
      replace k with (cut turn k + (k - cut turn k))%nat at 1 by lia.
      rewrite mean_fair_app, <- (one_time_pad _ a (fun v => mean _ (h v)) La).
      apply mean_fair_ext. intros v V. rewrite <- (one_time_pad _ b (h _) Lb).
      apply mean_fair_ext. intros w W.
      replace (length (v ++ w)) with k by (rewrite app_length; lia).
      now rewrite firstn_front, skipn_front.
    - assert (one_fresh : forall fixed P g, word_law fixed k P ->
        mean (fair k) (fun key => mean P (fun a => mean (fair k) (fun b =>
          g (padded a key) (padded b key)))) = mean (fair k) (fun v => mean (fair k) (g v))).
      { intros fixed P g HP. rewrite mean_swap. apply (word_law_const _ _ HP). intros a La.
        rewrite <- (one_time_pad _ a (fun v => mean _ (g v)) La). apply mean_fair_ext. intros key K.
        rewrite <- (one_time_pad _ key (g _) K). apply mean_ext. intros b.
        now rewrite (padded_comm b). }
      destruct safe as [[=] | [[] E]]; rewrite E in *; [rewrite HA | rewrite HB; eauto].
      rewrite (mean_swap _ _ h), <- (one_fresh _ B (fun b a => h a b) HB).
      apply mean_ext. intros. apply mean_swap.
  Qed.

  Definition supplies n (P : law queues) := exists A B FA FB, P = A ** B ** (FA ** FB) /\
    lasts (fresh Alice) (n * room Alice) A /\ lasts (fresh Bob) (n * room Bob) B /\
    lasts true (n * room Alice) FA /\ lasts true (n * room Bob) FB.

  (** Under a fair key, a round's block of pairs is uniform, and independent of what is left. *)
  Lemma round_uniform turn k n P : fits k -> supplies (S n) P -> exists T, supplies n T /\
    forall G, mean (fair k) (fun key => mean P (fun q =>
      let x u := points s u (L s) (label u turn key (each take turn k q)) in
      G (x Alice) (x Bob) (each (@skipn _) turn k q))) =
    mean block (fun l => mean T (G (map fst l) (map snd l))).
  Proof.
    intros F (A & B & FA & FB & -> & LA & LB & LFA & LFB).
    pose proof (share_fits Alice turn k F) as Fa. pose proof (share_fits Bob turn k F) as Fb.
    destruct (lasts_splits _ LA Fa) as (HA & TA & SA & WA & ?).
    destruct (lasts_splits _ LB Fb) as (HB & TB & SB & WB & ?).
    destruct (lasts_splits _ LFA (Nat.le_sub_l _ (share Alice turn k))) as (? & TFA & SFA & -> & ?).
    destruct (lasts_splits _ LFB (Nat.le_sub_l _ (share Bob turn k))) as (? & TFB & SFB & -> & ?).
    set (T := TA ** TB ** (TFA ** TFB)). exists T. split; [exists TA, TB, TFA, TFB; tauto |].
    intros G.
    set (K v w := mean T (G (points s Alice (L s) v) (points s Bob (L s) w))).
    set (ra := (room Alice - share Alice turn k)%nat) in *.
    set (rb := (room Bob - share Bob turn k)%nat) in *.
    pose proof (pads_fair turn k HA HB (fun v w =>
      mean (fair ra) (fun fa => mean (fair rb) (fun fb => K (v ++ fa) (w ++ fb)))) WA WB) as E.
    etransitivity; [| etransitivity; [exact E |]].
    - apply mean_ext. intros key. etransitivity.
      + apply (splits_product (splits_product SA SB) (splits_product SFA SFB) (fun q =>
          G (points s Alice (L s) (label Alice turn key q)) (points s Bob (L s)
            (label Bob turn key q)))).
      + rewrite !mean_product. do 2 (apply mean_ext; intro). now rewrite mean_product.
    - rewrite <- (fair_labels s (L s) (fun xa xb => mean T (G xa xb))).
      replace (room Alice) with (share Alice turn k + ra)%nat by lia.
      replace (room Bob) with (share Bob turn k + rb)%nat by lia.
      rewrite mean_fair_app. apply mean_ext. intros v. rewrite mean_swap.
      apply mean_ext. intros fa. now rewrite mean_fair_app.
  Qed.

  (** More than Ray sees: the sums, and how many secret bits each user took. *)
  Definition shown r := (sums r, (length (fst (taken r)), length (snd (taken r)))).

  (** The mean of f over what independent uniform blocks would show. No secret enters it. *)
  Fixpoint ideal n turn k (f : list (list Z * (nat * nat)) -> R) := match n with
    | O => f []
    | S m => mean block (fun l => ideal m (turn + 1)%Z (length (key_of s l))
               (fun rest => f ((map added l, (share Alice turn k, share Bob turn k)) :: rest)))
    end.

  Theorem view_is_ideal n : forall turn k P f, fits k -> supplies n P ->
    mean (fair k) (fun key => mean P (fun q => f (map shown (play turn n key q)))) =
      ideal n turn k f.
  Proof.
    induction n; intros turn k P f F SP.
    { destruct SP as (A & B & FA & FB & -> & ?%lasts_law & ?%lasts_law & ?%lasts_law & ?%lasts_law).
      cbn [play run_from map ideal]. rewrite !mean_const; auto with law. }
    destruct (round_uniform turn k n P F SP) as (T & ST & E).
    set (G ys key q := f ((ys, (share Alice turn k, share Bob turn k))
                          :: map shown (play (turn + 1) n key q))).
    specialize (E (fun xa xb => G (zip Z.add xa xb) (block_key s xa xb))).
    etransitivity; [| etransitivity; [exact E |]].
    - apply mean_fair_ext. intros key <-. apply mean_ext. intros q. rewrite play_step by easy.
      cbn [map]. unfold shown at 1. cbn [sums taken]. unfold G. do 3 f_equal.
      cbn [each on_pair fst snd]. now rewrite !take_length.
    - cbv beta. erewrite mean_ext by (intros; now rewrite zip_pairs).
      etransitivity; [apply (key_is_fair s (L s) (fun ys key => mean T (G ys key))) |].
      apply mean_ext_in. intros l I. rewrite <- (IHn _ _ T); [easy | | easy].
      intros u. now apply key_fits.
  Qed.
End Rounds.
