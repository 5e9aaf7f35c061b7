(** One protected frame: it is uniform under a fair key, its key is fair, and t wrong sums are
    corrected. *)
From Pncsec Require Export ChainedKey.
Import Chained Noisy.

Lemma padded_app v p w q :
  length v = length p -> padded (v ++ w) (p ++ q) = padded v p ++ padded w q.
Proof.
  revert p. induction v; intros [| k p] [=]; [easy |]. cbn [app]. now rewrite !padded_cons, IHv.
Qed.
Lemma padded_zeros w : padded w (repeat false (length w)) = w.
Proof. induction w; [easy |]. cbn [length repeat]. now rewrite padded_cons, IHw, xorb_false_r. Qed.
Lemma firstn_padded m w p : firstn m (padded w p) = padded (firstn m w) (firstn m p).
Proof. unfold padded, zip. now rewrite firstn_map, combine_firstn. Qed.
Lemma skipn_padded m : forall w p, skipn m (padded w p) = padded (skipn m w) (skipn m p).
Proof.
  induction m; intros [| b w] [| k p]; try easy; cbn [skipn]; [now rewrite !(padded_comm _ []) |].
  rewrite padded_cons. apply IHm.
Qed.

Lemma errors_cons {A} `{Discrete A} (x y : A) xs ys :
  errors (x :: xs) (y :: ys) = ((if eq_dec x y then 0 else 1) + errors xs ys)%nat.
Proof. reflexivity. Qed.
Lemma errors_padded m n : forall v w p,
  (errors (cut m n (padded v p)) (cut m n (padded w p)) <= errors (cut m n v) (cut m n w))%nat.
Proof.
  induction n; intros; [easy |]. cbn [cut]. rewrite !errors_cons, !skipn_padded, !firstn_padded.
  apply Nat.add_le_mono; [| apply IHn]. do 2 destruct eq_dec; lia || congruence.
Qed.

Lemma mean_draws_app {A} (P : law A) n m : forall f, mean (draws P (n + m)) f =
  mean (draws P n) (fun u => mean (draws P m) (fun v => f (u ++ v))).
Proof.
  induction n; intros f; [cbn [draws Nat.add]; now rewrite mean_surely |].
  cbn [Nat.add]. rewrite !mean_draws. apply mean_ext. intros. apply IHn.
Qed.

Section Channel.
  Context (c : channel) (V : valid c).
  Notation symbol := (uniform_pair c).

  (** The keys of many blocks, one after another, are fair given the sums and their length. *)
  Lemma keys_are_fair m n : forall G, let keys l := flat_map (block_key c) (cut m n l) in
    mean (draws symbol (n * m)) (fun l => G (map (add c) l) (keys l)) =
    mean (draws symbol (n * m)) (fun l => mean (fair (length (keys l))) (G (map (add c) l))).
  Proof.
    induction n; intros G; cbv zeta in *; [apply mean_ext; intros; now rewrite mean_fair_0 |].
    cbn [Nat.mul cut flat_map]. rewrite !mean_draws_app.
    set (rest ys key := mean (draws symbol (n * m)) (fun l =>
      mean (fair (length (flat_map (block_key c) (cut m n l)))) (fun more =>
        G (ys ++ map (add c) l) (key ++ more)))).
    etransitivity; [| etransitivity; [apply (key_is_fair c V m rest) |]];
      apply mean_ext_in; intros u [U _]%outcomes_draws; unfold rest.
    - rewrite <- (IHn (fun ys more => G (_ ++ ys) (_ ++ more))). apply mean_ext. intros.
      now rewrite firstn_front, skipn_front, map_app.
    - rewrite mean_swap. apply mean_ext. intros.
      now rewrite firstn_front, skipn_front, map_app, app_length, mean_fair_app.
  Qed.

  (** The partner's bits, as the sums y give them. Each wrong sum spoils at most one symbol. *)
  Definition demodulate u x y :=
    concat (zip (fun a b => take (width c (partner u)) (cancel c u a b)) x y).

  Lemma wrong_symbols u n : forall v w y,
    length v = (n * width c Alice)%nat -> length w = (n * width c Bob)%nat -> length y = n ->
    let x u := cut (width c u) n (own u (v, w)) in
    length (demodulate u (x u) y) = (n * width c (partner u))%nat /\
    (errors (x (partner u)) (cut (width c (partner u)) n (demodulate u (x u) y))
     <= errors (map (add c) (block_of c n v w)) y)%nat.
  Proof.
    induction n; intros v w [| y ys] A B [=]; [easy |].
    pose proof (block_of_outcome c _ v w A B) as [_ I%Forall_inv]%outcomes_draws.
    rewrite outcomes_pair in I. pose proof (proj1 (V _ I) u) as Cancel. apply in_pairs in I as [].
    destruct (IHn (skipn (width c Alice) v) (skipn (width c Bob) w) ys) as [Length Few];
      try (rewrite ?skipn_length; lia).
    unfold demodulate, block_of, zip in *.
    destruct u; cbn [cut combine map concat partner own fst snd] in *;
      rewrite app_length, take_length, Length, firstn_front, skipn_front, !errors_cons
        by apply take_length;
      (split; [easy | apply Nat.add_le_mono; [| exact Few]]);
      (destruct (eq_dec (add c _) y) as [<- |]; [| destruct eq_dec; lia]);
      rewrite Cancel, take_all by easy; now destruct eq_dec.
  Qed.

  Context (l : layout) (k : nat) (Sound : sound c l k).
  Notation size := (blocks l * block l)%nat.
  Definition rest u := (data_bits c l u - share l u)%nat.
  Definition word u key w f := codeword c l u (padded w (pad c l u key) ++ f).
  Definition frame u key w f := padded (word u key w f) (mask c l u key).

  Lemma sizes u : (share l u + rest u = data_bits c l u /\
                   data_bits c l u + parity_bits c l u = size * width c u)%nat.
  Proof. pose proof (proj1 (proj2 Sound u)). unfold rest, data_bits. lia. Qed.
  Lemma pad_length u key : length (pad c l u key) = share l u.
  Proof. apply take_length. Qed.
  Lemma mask_length u key : length (mask c l u key) = (size * width c u)%nat.
  Proof. unfold mask, slice. rewrite app_length, repeat_length, take_length. apply sizes. Qed.

  Section OneUser.
    Context u (w f : bits) (W : length w = share l u) (F : length f = rest u).

    Lemma data_length p : length p = share l u -> length (padded w p ++ f) = data_bits c l u.
    Proof. intros P. rewrite app_length, padded_length, P, F by lia. apply sizes. Qed.
    Lemma word_length key : length (word u key w f) = (size * width c u)%nat.
    Proof.
      unfold word, codeword. rewrite app_length, data_length, take_length by apply pad_length.
      apply sizes.
    Qed.
    Lemma frame_length key : length (frame u key w f) = (size * width c u)%nat.
    Proof. unfold frame. rewrite padded_length; now rewrite ?word_length, mask_length. Qed.
    Lemma word_opens key : padded (firstn (share l u) (word u key w f)) (pad c l u key) = w.
    Proof.
      unfold word, codeword.
      rewrite <- app_assoc, firstn_front, padded_twice; rewrite ?padded_length;
        now rewrite ?pad_length.
    Qed.
    Lemma word_found key noisy : length noisy = (size * width c u)%nat ->
      (errors (symbols c l u (frame u key w f)) (symbols c l u noisy) <= t (code_of l u))%nat ->
      correct (code_of l u) (padded noisy (mask c l u key)) = word u key w f.
    Proof.
      intros Length Few. apply (proj2 (proj2 Sound u)); fold (word u key w f).
      - apply data_length, pad_length.
      - rewrite padded_length; now rewrite ?word_length, mask_length.
      - rewrite <- (padded_twice (word u key w f) (mask c l u key))
          by now rewrite word_length, mask_length.
        etransitivity; [apply errors_padded | exact Few].
    Qed.
  End OneUser.

  (** The padded parity is fair whatever the data is, and the data is fair. *)
  Lemma frame_is_fair u w h : length w = share l u ->
    mean (fair (parity_bits c l u)) (fun p => mean (fair (share l u)) (fun q =>
      mean (fair (rest u)) (fun f =>
        h (padded (codeword c l u (padded w q ++ f)) (repeat false (data_bits c l u) ++ p)))))
    = mean (fair (size * width c u)) h.
  Proof.
    intros W. destruct (sizes u) as [Data <-]. rewrite mean_fair_app, mean_swap.
    symmetry. rewrite <- Data at 1.
    rewrite mean_fair_app, <- (one_time_pad _ w _ W). apply mean_fair_ext. intros q Q.
    symmetry. rewrite mean_swap. apply mean_fair_ext. intros f F. unfold codeword.
    rewrite <- (data_length u w f W F q Q). set (data := padded w q ++ f).
    symmetry. rewrite <- (one_time_pad _ _ _ (take_length _ (parity (code_of l u) data))).
    apply mean_ext. intros p. now rewrite padded_app, padded_zeros by now rewrite repeat_length.
  Qed.

  Lemma frames_are_uniform wa wb G : length wa = share l Alice -> length wb = share l Bob ->
    mean (fair k) (fun key => mean (fair (rest Alice)) (fun fa => mean (fair (rest Bob)) (fun fb =>
      G (block_of c size (frame Alice key wa fa) (frame Bob key wb fb))))) =
    mean (draws symbol size) G.
  Proof.
    intros A B. destruct Sound as [Fits _].
    rewrite <- fair_labels, <- (frame_is_fair Alice wa _ A).
    set (pa := parity_bits c l Alice) in *. set (pb := parity_bits c l Bob) in *.
    replace k with (pa + (pb + (share l Alice + (share l Bob
      + (k - pa - pb - share l Alice - share l Bob)))))%nat by lia.
    rewrite mean_fair_app. apply mean_fair_ext. intros p1 P1.
    do 3 setoid_rewrite mean_fair_app. rewrite mean_swap. apply mean_fair_ext. intros q1 Q1.
    symmetry. erewrite mean_ext by (intros; symmetry; apply (frame_is_fair Bob wb _ B)).
    rewrite mean_swap. apply mean_fair_ext. intros p2 P2.
    rewrite mean_swap. apply mean_fair_ext. intros q2 Q2.
    symmetry. apply mean_fair_const. intros unused _. unfold frame, word, mask, pad, slice.
    cbn [own fst snd]. now rewrite !skipn_front, !take_front.
  Qed.
End Channel.
