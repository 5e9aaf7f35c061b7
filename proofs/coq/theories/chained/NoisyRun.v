(** A run whose errors are all corrected is the error-free run, and that leaks nothing. *)
From Pncsec Require Export NoisyFrame.
Import Chained Noisy.

(** The coupling inequality. *)
Lemma coupling {W A} `{Discrete A} (P : law W) (X X' : W -> A) (good : W -> bool) : is_law P ->
  (forall w, good w = true -> X w = X' w) -> distance P X X' <= Pr P good false.
Proof.
  intros LP Same. unfold distance. set (l := nodup _ _).
  set (at_value (F : W -> A) x w := if eq_dec (F w) x then 1 else 0).
  set (bad w := if eq_dec (good w) false then 1 else 0).
  enough (sum l (fun x => Rabs (Pr P X x - Pr P X' x)) <= Pr P good false * 2) by lra.
  apply Rle_trans with
    (sum l (fun x => mean P (fun w => bad w * (at_value X x w + at_value X' x w)))).
  - apply sum_le. intros x _. unfold Pr. rewrite <- mean_minus. apply Rabs_le. rewrite <- mean_opp.
    split; apply mean_le; auto; intros w _; specialize (Same w); unfold bad, at_value;
      (destruct (good w); [rewrite Same by easy |]); repeat destruct eq_dec; easy || lra.
  - right. unfold Pr. rewrite <- (mean_sum P l (fun w x => bad w * _)), <- mean_scal_r.
    apply mean_ext_in. intros w I. rewrite sum_scal_l, sum_plus. unfold at_value.
    rewrite !(sum_pick l (fun _ => 1)); try apply NoDup_nodup; [reflexivity | |];
      apply nodup_In, in_or_app; [right | left]; now apply values_cover.
Qed.

Section Runs.
  Context (c : channel) (plan : past c -> layout) (V : valid c).
  Notation spare p := (snd (hd ([], O) p)).
  Context (Sound : forall p, sound c (plan p) (spare p)).

  (** * The run in which both users always hold the same past and key *)
  Definition pairs_sent l key sa sb fa fb := block_of c (blocks l * block l)
    (frame c l Alice key (take (share l Alice) sa) fa)
      (frame c l Bob key (take (share l Bob) sb) fb).
  Fixpoint in_step n p key sa sb fa fb := match n with O => [] | S m =>
    let l := plan p in
    let (wa, wb) := (take (share l Alice) sa, take (share l Bob) sb) in
    let x := pairs_sent l key sa sb (take (rest c l Alice) fa) (take (rest c l Bob) fb) in
    Round (wa, wb) (flat_map (fun x => repeat x (copies l)) x) (wb, wa)
    :: in_step m ((map (add c) x, length (frame_key c l x)) :: p) (frame_key c l x)
         (skipn (share l Alice) sa) (skipn (share l Bob) sb)
         (skipn (rest c l Alice) fa) (skipn (rest c l Bob) fb) end.

  Lemma no_errors (y : list (Y c)) :
    forall i, errors y (zip (fun _ y => y) (seq i (length y)) y) = O.
  Proof.
    induction y; intros; [easy |]. unfold zip in *. cbn [length seq combine map].
    rewrite errors_cons, IHy. now destruct eq_dec.
  Qed.

  Lemma stays_in_step deliver n : forall air p key sa sb fa fb,
    let run := run_from c plan deliver n air (p, State key sa fa) (p, State key sb fb) in
    (forallb (fun f => snd (fst f)) run = true \/ deliver = error_free c ->
     forallb snd run = true) /\
    (forallb snd run = true -> map (fun f => fst (fst f)) run = in_step n p key sa sb fa fb).
  Proof.
    induction n; intros air p key sa sb fa fb; [easy |]. cbv zeta.
    cbn [run_from in_step send receive partner own Chained.key secret filler fst snd forallb map].
    set (l := plan p). pose proof (Sound p : sound c l _) as Fit.
    fold (rest c l Alice) (rest c l Bob).
    set (wa := take (share l Alice) sa). set (wb := take (share l Bob) sb).
    set (ga := take (rest c l Alice) fa). set (gb := take (rest c l Bob) fb).
    fold (word c l Alice key wa ga) (word c l Bob key wb gb).
    fold (frame c l Alice key wa ga) (frame c l Bob key wb gb).
    set (y := map (add c) (combine (symbols c l Alice (frame _ _ _ _ _ _))
                                   (symbols c l Bob (frame _ _ _ _ _ _)))).
    set (found_a := correct (code_of l Alice) _). set (found_b := correct (code_of l Bob) _).
    set (few := (_ <=? _) && _).
    assert (Found :
      few = true -> (found_a, found_b) = (word c l Alice key wa ga, word c l Bob key wb gb)).
    { intros [A%Nat.leb_le B%Nat.leb_le]%andb_prop.
      assert (Wrong := fun u => wrong_symbols c V u (blocks l * block l)
        (frame c l Alice key wa ga) (frame c l Bob key wb gb)
        (zip (deliver u (y :: air)) (seq 0 (length y)) y)).
      f_equal; [destruct (Wrong Bob) as [Length Few] | .. ]; cycle -1;
        [destruct (Wrong Alice) as [Length Few] | ..];
        try (eapply frame_length; [exact Fit | apply take_length..]);
        try (unfold zip, y, symbols;
          repeat rewrite ?map_length, ?combine_length, ?seq_length, ?cut_length; lia);
        (eapply word_found; [exact Fit | apply take_length | apply take_length | exact Length |]);
        (etransitivity; [exact Few | assumption]). }
    assert (Quiet : deliver = error_free c -> few = true).
    { intros E. unfold few. rewrite E. unfold error_free. now rewrite no_errors. }
    clearbody few found_a found_b. destruct eq_dec as [[= -> ->] | Missed].
    - unfold advance. fold l. cbn [andb secret filler]. split.
      + intros Few. apply IHn. rewrite andb_true_iff in Few. tauto.
      + intros Good. f_equal; [| now apply IHn]. erewrite !word_opens; [easy | ..];
          exact Fit || apply take_length.
    - split; [| easy]. rewrite andb_true_iff. tauto.
  Qed.

  Lemma in_step_decodes u n : forall p key sa sb fa fb, let run := in_step n p key sa sb fa fb in
    flat_map (fun r => own (partner u) (heard r)) run = flat_map (fun r => own u (taken r)) run /\
    exists m, flat_map (fun r => own u (taken r)) run = take m (own u (sa, sb)).
  Proof.
    induction n; intros p key sa sb fa fb; [split; [easy | now exists O] |]. cbv zeta.
    cbn [in_step flat_map].
    edestruct IHn as (H & m & E). rewrite H, E. split; [| exists (share (plan p) u + m)%nat];
      rewrite ?take_add; now destruct u.
  Qed.

  (** * The law of its sums *)
  Notation sums := (map (fun r => map (add c) (sent r))).
  Definition mean_view n p Na Nb sa sb f := mean (fair (spare p)) (fun key =>
    mean (fair Na) (fun fa => mean (fair Nb) (fun fb => f (sums (in_step n p key sa sb fa fb))))).

  (** No secret enters the first frame's sums, and the next key is fair again. *)
  Lemma mean_view_step n p Na Nb sa sb f : let l := plan p in
    (rest c l Alice <= Na)%nat -> (rest c l Bob <= Nb)%nat ->
    mean_view (S n) p Na Nb sa sb f = mean (draws (uniform_pair c) (blocks l * block l)) (fun x =>
      mean_view n ((map (add c) x, length (frame_key c l x)) :: p)
        (Na - rest c l Alice) (Nb - rest c l Bob) (skipn (share l Alice) sa)
          (skipn (share l Bob) sb)
        (fun v => f (flat_map (fun y => repeat y (copies l)) (map (add c) x) :: v))).
  Proof.
    intros l A B.
    set (G ys key := mean (fair (Na - rest c l Alice)) (fun fa => mean (fair (Nb - rest c l Bob))
      (fun fb => f (flat_map (fun y => repeat y (copies l)) ys :: sums (in_step n
         ((ys, length key) :: p) key (skipn (share l Alice) sa) (skipn (share l Bob) sb) fa fb))))).
    etransitivity; [| etransitivity; [apply (keys_are_fair c V (block l) (blocks l) G) |]].
    - rewrite <- (frames_are_uniform c l _ (Sound p) _ _ _ (take_length _ sa) (take_length _ sb)).
      apply mean_ext. intros key. rewrite (mean_fair_split _ _ _ A). apply mean_fair_ext.
      intros fa Fa.
      setoid_rewrite (fun f => mean_fair_split _ _ f B). rewrite mean_swap. apply mean_fair_ext.
      intros fb Fb.
      do 2 (apply mean_ext; intro). cbn [in_step map sent]. fold l.
      rewrite !(take_front (rest _ _ _)), !skipn_front by easy. do 2 f_equal.
      unfold pairs_sent. induction (block_of _ _ _ _) as [| x xs IH]; [easy |].
      cbn [flat_map map]. rewrite map_app, IH. f_equal. clear.
      induction (copies l); simpl; congruence.
    - apply mean_ext. intros x. apply mean_fair_ext. intros key K. unfold G. now rewrite K.
  Qed.

  Lemma view_ignores_secrets n : forall p Na Nb sa sb f,
    (forall p, n * data_bits c (plan p) Alice <= Na /\ n * data_bits c (plan p) Bob <= Nb)%nat ->
    mean_view n p Na Nb sa sb f = mean_view n p Na Nb [] [] f.
  Proof.
    induction n; intros p Na Nb sa sb f Enough; [easy |]. pose proof (Enough p).
    rewrite !mean_view_step, !skipn_nil by (unfold rest; lia). apply mean_ext. intros x. apply IHn.
    intros q. specialize (Enough q). unfold rest.
    destruct (Nat.le_ge_cases (data_bits c (plan p) Alice) (data_bits c (plan q) Alice)),
      (Nat.le_ge_cases (data_bits c (plan p) Bob) (data_bits c (plan q) Bob)); split; nia.
  Qed.

  Lemma corrected_run deliver n w : corrected c plan deliver n w = true ->
    run c plan deliver n w =
      in_step n [] [] (fst (fst w)) (snd (fst w)) (fst (snd w)) (snd (snd w)).
  Proof. destruct w as [[] []]. apply stays_in_step. Qed.
  Lemma is_corrected deliver n w :
    few_errors c plan deliver n w = true \/ deliver = error_free c ->
    corrected c plan deliver n w = true.
  Proof. destruct w as [[] []]. apply stays_in_step. Qed.
End Runs.

Theorem chained_noisy_holds : chained_noisy.
Proof.
  intros c plan n N secrets E D noise links V Sound Enough LS LN P S few good actual ideal.
  assert (LP : is_law P) by (unfold P, with_fillers; auto with law).
  pose proof (corrected_run c plan V Sound) as Run.
  pose proof (is_corrected c plan V Sound) as Good.
  split; [| split; [| split]].
  - intros w e F. apply Good. now left.
  - intros [[sa sb] f] e u G. cbv zeta. rewrite !Run by auto. split; [easy |].
    edestruct (in_step_decodes c plan u n) as (Heard & m & Front). rewrite Heard, Front.
    now rewrite take_length.
  - apply independent_MI; [easy |]. apply (independent_by_means _ _ _ (fun f =>
      mean_view c plan n [] N N [] [] (fun v => mean noise (fun e => f (v, e)))) (mean secrets) LP).
    intros f g. unfold P, with_fillers. rewrite !mean_product, <- mean_scal_l. apply mean_ext.
    intros [sa sb]. rewrite <- (view_ignores_secrets c plan V Sound n [] N N sa sb) by auto.
    unfold mean_view. cbn [hd snd]. rewrite mean_fair_0, mean_product.
    do 3 (rewrite <- mean_scal_r; apply mean_ext; intro). unfold ideal, view.
    now rewrite Run by auto.
  - intros seen Seen. split.
    + apply coupling; [easy |]. intros [w e] G. unfold both. rewrite Seen by easy.
      unfold actual, ideal, view. now rewrite !Run by auto.
    + apply Pr_le; [easy |]. intros [w e] _. specialize (Good (links e) n w). cbn.
      destruct (few_errors _ _ _ _ _); [rewrite Good by auto |]; easy.
Qed.
