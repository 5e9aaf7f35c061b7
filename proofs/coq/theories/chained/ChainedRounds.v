(** One round of the chained scheme, and then any number. The partner decodes, and Ray's view has
    the law that independent uniform blocks would give. *)
From Pncsec Require Export ChainedKey.
Import Chained.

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
  Context (s : scheme) (V : valid s).
  Notation room u := (L s * width s u)%nat.
  Notation block := (draws (uniform_pair s) (L s)).
  Notation queues := (bits * bits * (bits * bits))%type.

  Definition half turn k := Z.to_nat (alice_share (Z.of_nat k) turn).
  Definition share u turn k := if joint s then own u (half turn k, k - half turn k)%nat else k.
  Definition fits k := forall u, (k <= room u)%nat.

  Lemma half_le turn k : (half turn k <= k)%nat.
  Proof. unfold half. rewrite alice_share_is. by_cases. Qed.
  Lemma share_le u turn k : (share u turn k <= k)%nat.
  Proof. pose proof (half_le turn k). unfold share. destruct (joint s), u; simpl; lia. Qed.
  Lemma share_fits u turn k : fits k -> (share u turn k <= room u)%nat.
  Proof. intros F. now rewrite share_le. Qed.
  Lemma pad_length u turn key : length (pad s u turn key) = share u turn (length key).
  Proof.
    unfold pad, share. destruct (joint s), u; cbn [own fst snd];
      auto using skipn_length, firstn_length_le, half_le.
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

  Definition block_sent turn key q :=
    let front := each take turn (length key) q in
    block_of s (L s) (label Alice turn key front) (label Bob turn key front).

  Lemma play_step turn n key q : fits (length key) ->
    let words := fst (each take turn (length key) q) in
    play turn (S n) key q = Round words (block_sent turn key q) (snd words, fst words)
      :: play (turn + 1) n (block_key s (block_sent turn key q))
           (each (@skipn _) turn (length key) q).
  Proof.
    intros F words. unfold play.
    cbn [run_from send receive partner own Chained.key secret filler fst snd].
    rewrite !pad_length.
    pose proof (fun u => label_length u turn key q F) as Length.
    pose proof (fun u => cancel_block s V u _ _ _ (Length Alice) (Length Bob)) as Cancel.
    set (ya := zip (cancel s Alice) _ _). set (yb := zip (cancel s Bob) _ _).
    rewrite (Cancel Alice : ya = _), (Cancel Bob : yb = _).
    do 2 f_equal. cbn [partner own fst snd]. rewrite !concat_cut by apply Length.
    unfold label, words. cbn [each on_pair own fst snd].
    rewrite !firstn_front, !padded_twice; rewrite ?padded_length;
      now rewrite ?take_length, ?pad_length.
  Qed.

  Lemma next_key_fits turn key q :
    fits (length key) -> fits (length (block_key s (block_sent turn key q))).
  Proof. intros F u. apply key_fits, block_of_outcome; auto using label_length. Qed.

  Lemma play_decodes u n : forall turn key q, fits (length key) ->
    (forall r, In r (play turn n key q) -> own (partner u) (heard r) = own u (taken r)) /\
    exists m, (m <= n * room u)%nat /\
      flat_map (fun r => own u (taken r)) (play turn n key q) = take m (own u (fst q)).
  Proof.
    induction n; intros turn key q F; [split; [easy | now exists O] |]. rewrite play_step by easy.
    cbn [flat_map].
    edestruct IHn as (H & m & B & E); [| split; [intros r [<- | I]; [| exact (H r I)] |]].
    - now apply next_key_fits.
    - now destruct u.
    - exists (share u turn (length key) + m)%nat. pose proof (share_fits u turn _ F).
      split; [lia |]. rewrite E, take_add. now destruct u.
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
      rewrite mean_swap. apply (word_law_const _ _ HB). intros b Lb. pose proof (half_le turn k).
      replace k with (half turn k + (k - half turn k))%nat at 1 by lia.
      rewrite mean_fair_app, <- (one_time_pad _ a (fun v => mean _ (h v)) La).
      apply mean_fair_ext. intros v Lv. rewrite <- (one_time_pad _ b (h _) Lb).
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

  Lemma supplies_law {n P} : supplies n P -> is_law P.
  Proof.
    intros (A & B & FA & FB & -> & ?%lasts_law & ?%lasts_law & ?%lasts_law & ?%lasts_law).
    auto with law.
  Qed.

  (** Under a fair key, a round's block of pairs is uniform, and independent of what is left. *)
  Lemma round_uniform turn k n P : fits k -> supplies (S n) P -> exists T, supplies n T /\
    forall G, mean (fair k) (fun key => mean P (fun q =>
      G (block_sent turn key q) (each (@skipn _) turn k q))) = mean block (fun l => mean T (G l)).
  Proof.
    intros F (A & B & FA & FB & -> & LA & LB & LFA & LFB).
    pose proof (share_fits Alice turn k F) as Fa. pose proof (share_fits Bob turn k F) as Fb.
    destruct (lasts_splits _ LA Fa) as (HA & TA & SA & WA & ?).
    destruct (lasts_splits _ LB Fb) as (HB & TB & SB & WB & ?).
    destruct (lasts_splits _ LFA (Nat.le_sub_l _ (share Alice turn k))) as (? & TFA & SFA & -> & ?).
    destruct (lasts_splits _ LFB (Nat.le_sub_l _ (share Bob turn k))) as (? & TFB & SFB & -> & ?).
    set (T := TA ** TB ** (TFA ** TFB)). exists T. split; [exists TA, TB, TFA, TFB; tauto |].
    intros G.
    set (K v w := mean T (G (block_of s (L s) v w))).
    set (ra := (room Alice - share Alice turn k)%nat) in *.
    set (rb := (room Bob - share Bob turn k)%nat) in *.
    pose proof (pads_fair turn k HA HB (fun v w =>
      mean (fair ra) (fun fa => mean (fair rb) (fun fb => K (v ++ fa) (w ++ fb)))) WA WB) as E.
    etransitivity; [| etransitivity; [exact E |]].
    - apply mean_fair_ext. intros key Key. unfold block_sent. rewrite Key. etransitivity.
      + apply (splits_product (splits_product SA SB) (splits_product SFA SFB) (fun q =>
          G (block_of s (L s) (label Alice turn key q) (label Bob turn key q)))).
      + rewrite !mean_product. do 2 (apply mean_ext; intro). now rewrite mean_product.
    - rewrite <- (fair_labels s (L s) (fun l => mean T (G l))).
      replace (room Alice) with (share Alice turn k + ra)%nat by lia.
      replace (room Bob) with (share Bob turn k + rb)%nat by lia.
      rewrite mean_fair_app. apply mean_ext. intros v. rewrite mean_swap.
      apply mean_ext. intros fa. now rewrite mean_fair_app.
  Qed.

  (** More than Ray sees: the sums, and how many secret bits each user took. *)
  Definition shown r :=
    (map (add s) (sent r), (length (fst (taken r)), length (snd (taken r)))).

  (** The mean of f over what independent uniform blocks would show. No secret enters it. *)
  Fixpoint ideal n turn k (f : list (list (Y s) * (nat * nat)) -> R) := match n with
    | O => f []
    | S m => mean block (fun l => ideal m (turn + 1)%Z (length (block_key s l))
               (fun rest => f ((map (add s) l, (share Alice turn k, share Bob turn k)) :: rest)))
    end.

  Theorem view_is_ideal n : forall turn k P f, fits k -> supplies n P ->
    mean (fair k) (fun key => mean P (fun q => f (map shown (play turn n key q)))) =
      ideal n turn k f.
  Proof.
    induction n; intros turn k P f F SP.
    { cbn [play run_from map ideal]. rewrite !mean_const; eauto using supplies_law with law. }
    destruct (round_uniform turn k n P F SP) as (T & ST & E).
    set (G ys key q := f ((ys, (share Alice turn k, share Bob turn k))
                          :: map shown (play (turn + 1) n key q))).
    specialize (E (fun l => G (map (add s) l) (block_key s l))).
    etransitivity; [| etransitivity; [exact E |]].
    - apply mean_fair_ext. intros key <-. apply mean_ext. intros q. rewrite play_step by easy.
      cbn [map]. unfold shown at 1. cbn [sent taken]. unfold G. do 3 f_equal.
      cbn [each on_pair fst snd]. now rewrite !take_length.
    - etransitivity; [apply (key_is_fair s V (L s) (fun ys key => mean T (G ys key))) |].
      apply mean_ext_in. intros l I. rewrite <- (IHn _ _ T); [easy | | easy].
      intros u. now apply key_fits.
  Qed.

  (** Each round's block is uniform. *)
  Lemma block_is_uniform f t : forall n turn k P, (t < n)%nat -> fits k -> supplies n P ->
    mean (fair k) (fun key => mean P (fun q => f (nth t (map sent (play turn n key q)) []))) =
    mean block f.
  Proof.
    induction t; intros [| n] turn k P B F SP; try lia;
      destruct (round_uniform turn k n P F SP) as (T & ST & E).
    - rewrite <- (mean_ext block _ f (fun l => mean_const T (supplies_law ST) (f l))).
      rewrite <- (E (fun l _ => f l)).
      apply mean_fair_ext. intros key <-. apply mean_ext. intros. now rewrite play_step.
    - set (G key q := f (nth t (map sent (play (turn + 1) n key q)) [])).
      etransitivity; [| etransitivity; [exact (E (fun l => G (block_key s l))) |]].
      + apply mean_fair_ext. intros key <-. apply mean_ext. intros. now rewrite play_step.
      + etransitivity; [apply (key_is_fair s V (L s) (fun _ key => mean T (G key))) |].
        rewrite <- (mean_const block) with (c := mean block f) by auto with law. apply mean_ext_in.
        intros l I.
        apply IHt; [lia | intros u; now apply key_fits | easy].
  Qed.
End Rounds.
