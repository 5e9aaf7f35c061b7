(** The chained scheme, slot by slot, is one of the converse's schemes. So R̂ is the capacity. *)
From Pncsec Require Export Converse ChainedRate.
Import Chained.

Lemma firstn_next {A} (d : A) t : forall l, (t < length l)%nat ->
  firstn (S t) l = firstn t l ++ [nth t l d].
Proof. induction t; intros [| a l] B; cbn in *; try lia; [easy |]. f_equal. apply IHt. lia. Qed.
Lemma take_firstn m : forall q, (m <= length q)%nat -> take m q = firstn m q.
Proof. induction m; intros [| b q] B; cbn in *; try easy. f_equal. apply IHm. lia. Qed.
Lemma length_by_rounds {A} (f : A -> bits) l : INR (length (flat_map f l)) =
  sum (seq 0 (length l)) (fun t => INR (nth t (map (fun r => length (f r)) l) O)).
Proof.
  induction l; [easy |]. cbn [flat_map length seq].
  now rewrite app_length, plus_INR, IHl, sum_cons, <- seq_shift, sum_map.
Qed.

Lemma mean_draws_nth {A} (P : law A) f d : is_law P -> forall n i, (i < n)%nat ->
  mean (draws P n) (fun l => f (nth i l d)) = mean P f.
Proof.
  intros LP. induction n; intros [| i] B; try lia; rewrite mean_draws; cbn [nth].
  - apply mean_ext. intros. apply mean_const. auto with law.
  - rewrite mean_const by easy. apply IHn. lia.
Qed.

Lemma fair_prefix N u : Pr (fair N) (firstn (length u)) u <= / 2 ^ length u.
Proof.
  destruct (Nat.le_gt_cases (length u) N) as [B | B].
  - rewrite <- (Pr_fair (length u) u) by easy. right. unfold Pr.
    rewrite (mean_fair_split _ _ _ B).
    apply mean_fair_ext. intros v E. apply mean_fair_const. intros. now rewrite firstn_front.
  - rewrite Pr_never; [left; apply Rinv_0_lt_compat, pow_lt; lra |].
    intros w I%outcomes_fair E%(f_equal (@length _)). rewrite firstn_length in E. lia.
Qed.

Section Slots.
  Context (s : scheme).
  Notation nobody := (@nil bool, @nil bool).

  (** One user alone, given the sums so far: the next symbol, and all that has been heard. *)
  Fixpoint speaks u turn n me (ys : list (Y s)) := match n with O => [] | S m =>
    let '(_, x, me) := send s u turn me in
    if (length ys <? L s)%nat then nth (length ys) x []
    else let (_, me) := receive s u turn me x (firstn (L s) ys) in
         speaks u (turn + 1)%Z m me (skipn (L s) ys) end.
  Fixpoint hears u turn n me (ys : list (Y s)) := match n with O => [] | S m =>
    let '(_, x, me) := send s u turn me in
    let (h, me) := receive s u turn me x (firstn (L s) ys) in
    h ++ hears u (turn + 1)%Z m me (skipn (L s) ys) end.

  Lemma block_length a b (v w : bits) : length (combine (cut a (L s) v) (cut b (L s) w)) = L s.
  Proof. now rewrite combine_length, !cut_length, Nat.min_id. Qed.
  Lemma run_length n : forall turn a b, length (run_from s turn n a b) = n.
  Proof. induction n; intros; cbn; auto. Qed.
  Lemma slots_length n : forall turn a b,
    length (flat_map sent (run_from s turn n a b)) = (n * L s)%nat.
  Proof.
    induction n; intros; [easy |]. cbn [run_from send receive flat_map sent].
    now rewrite app_length, IHn, block_length.
  Qed.
  Lemma slot_in_round i r : (i < L s)%nat -> forall n turn a b,
    nth (r * L s + i) (flat_map sent (run_from s turn n a b)) nobody
    = nth i (nth r (map sent (run_from s turn n a b)) []) nobody.
  Proof.
    intros B. induction r; intros [| n] turn a b; try (now destruct i);
      try (cbn [run_from flat_map map]; now rewrite !nth_overflow by (cbn; lia)).
    all: cbn [run_from send receive flat_map sent map nth].
    - apply app_nth1. now rewrite block_length.
    - rewrite app_nth2; rewrite block_length; [| lia]. rewrite <- IHr. f_equal. lia.
  Qed.

  Lemma speaks_run u n : forall turn a b t, (t < n * L s)%nat ->
    let slots := flat_map sent (run_from s turn n a b) in
    speaks u turn n (own u (a, b)) (firstn t (map (add s) slots)) = own u (nth t slots nobody).
  Proof.
    induction n; intros turn a b t B slots; [easy |].
    assert (T : length (firstn t (map (add s) slots)) = t)
      by (apply firstn_length_le; unfold slots; rewrite map_length, slots_length; lia).
    cbn [speaks send receive]. rewrite T. unfold slots. cbn [run_from send receive flat_map sent].
    destruct (Nat.ltb_spec t (L s)).
    - rewrite app_nth1, combine_nth by now rewrite ?block_length, ?cut_length. now destruct u.
    - rewrite app_nth2; rewrite block_length; [| easy]. rewrite <- IHn by lia.
      rewrite firstn_firstn, Nat.min_l, skipn_firstn_comm, map_app by easy.
      rewrite firstn_front, skipn_front by now rewrite map_length, block_length. now destruct u.
  Qed.
  Lemma hears_run u n : forall turn a b, let rounds := run_from s turn n a b in
    hears u turn n (own u (a, b)) (map (add s) (flat_map sent rounds))
    = flat_map (fun r => own u (heard r)) rounds.
  Proof.
    induction n; intros; [easy |]. unfold rounds.
    cbn [hears run_from send receive flat_map sent heard]. rewrite <- IHn, map_app.
    rewrite firstn_front, skipn_front by now rewrite map_length, block_length. now destruct u.
  Qed.

  Context (n : nat).
  Definition start u (w : bits * bits * (bits * bits)) := (own u (fst w), own u (snd w)).
  Definition strategy u held past := speaks u 0 n (State [] (fst held) (snd held)) (rev past).
  Definition talk t w :=
    dialogue (add s) (strategy Alice (start Alice w)) (strategy Bob (start Bob w)) t.
  Definition slots w := flat_map sent (run s n w).

  Lemma slots_count w : length (slots w) = (n * L s)%nat.
  Proof. destruct w as [[] []]. apply slots_length. Qed.
  Lemma strategy_slot w t : (t < n * L s)%nat ->
    let past := rev (firstn t (map (add s) (slots w))) in
    (strategy Alice (start Alice w) past, strategy Bob (start Bob w) past) = nth t (slots w) nobody.
  Proof.
    intros B. cbv zeta. unfold strategy. rewrite rev_involutive. destruct w as [[sa sb] [fa fb]].
    pose proof (fun u => speaks_run u n 0 (State [] sa fa) (State [] sb fb) t B) as E.
    apply injective_projections; [apply (E Alice) | apply (E Bob)].
  Qed.
  Lemma talk_so_far w t : (t <= n * L s)%nat -> talk t w = rev (firstn t (map (add s) (slots w))).
  Proof.
    induction t; intros B; [easy |]. unfold talk in *. cbn [dialogue].
    rewrite IHt, strategy_slot, (firstn_next (add s nobody)), rev_unit, map_nth;
      now rewrite ?map_length, ?slots_count; try lia.
  Qed.
  Lemma talk_in_full w : talk (n * L s) w = rev (map (add s) (slots w)).
  Proof. rewrite talk_so_far, firstn_all2; now rewrite ?map_length, ?slots_count. Qed.
  Lemma talk_is_view w : talk (n * L s) w = rev (concat (view s n w)).
  Proof.
    rewrite talk_in_full. unfold slots. now rewrite flat_map_concat_map, concat_map, map_map.
  Qed.

  Context (N : nat) (V : valid s) (J : joint s = true) (Long : (1 <= L s)%nat) (E : enough s n N).
  Notation P := (with_fillers (fair N ** fair N) N).
  Let LP : is_law P.
  Proof. unfold with_fillers. auto with law. Qed.

  Lemma no_shared_key : independent P (start Alice) (start Bob).
  Proof.
    apply (independent_by_means _ _ _ (mean (fair N ** fair N)) (mean (fair N ** fair N)) LP).
    intros f g. unfold with_fillers. repeat setoid_rewrite mean_product. cbn [start own fst snd].
    rewrite <- mean_scal_r. apply mean_ext. intros a. rewrite mean_swap, <- mean_scal_r.
    apply mean_ext. intros fa. now do 2 setoid_rewrite <- mean_scal_l.
  Qed.

  Lemma slot_is_uniform t f : (t < n * L s)%nat ->
    mean P (fun w => f (nth t (slots w) nobody)) = mean (uniform_pair s) f.
  Proof.
    intros B. pose proof (Nat.mod_upper_bound t (L s) ltac:(lia)) as I.
    rewrite <- (mean_draws_nth (uniform_pair s) f nobody (is_law_pair s) _ _ I).
    rewrite <- (block_is_uniform s V (fun _ => true) (or_introl J) _ (t / L s) n 0 0 P).
    - rewrite mean_fair_0. apply mean_ext. intros w. unfold slots. rewrite run_play. unfold play.
      now rewrite <- slot_in_round, Nat.mul_comm, <- Nat.div_mod by lia.
    - apply Nat.div_lt_upper_bound; lia.
    - apply nothing_fits.
    - exists (fair N), (fair N), (fair N), (fair N). auto 6 using enough_lasts.
  Qed.

  Lemma chained_admissible : admissible (add s) (uniform_pair s) P (start Alice) (start Bob)
    fst fst (strategy Alice) (strategy Bob) (n * L s).
  Proof.
    split; [easy | split; [apply no_shared_key | split]].
    - intros t x B. unfold Pr. rewrite <- (slot_is_uniform t) by easy. apply mean_ext. intros w.
      fold (talk t w). now rewrite talk_so_far, strategy_slot by lia.
    - apply independent_MI, (independent_function P LP (view s n)), independent_sym,
        (independent_function P LP fst), independent_sym, independent_MI, secrecy_chained_holds;
        auto with law; intros v w _ _ Same.
      + fold (talk (n * L s) v) (talk (n * L s) w). now rewrite !talk_is_view, Same.
      + unfold both, start. now rewrite Same.
  Qed.

  Definition delivered u := mean P (fun w => sum (seq 0 n) (fun t => carried s n u t w)).

  Lemma chained_delivers u :
    delivers P (fun w => own u (fst w)) (start (partner u) & talk (n * L s)) (delivered u).
  Proof.
    set (decode (v : bits * bits * list (Y s)) :=
      hears (partner u) 0 n (State [] (fst (fst v)) (snd (fst v))) (rev (snd v))).
    assert (D : forall w, decode ((start (partner u) & talk (n * L s)) w)
                          = flat_map (fun r => own u (taken r)) (run s n w)).
    { intros w. transitivity (flat_map (fun r => own (partner u) (heard r)) (run s n w)).
      - unfold decode, both. cbn [fst snd]. rewrite talk_in_full, rev_involutive.
        destruct w as [[] []]. cbn [run]. rewrite <- hears_run. now destruct u.
      - rewrite !flat_map_concat_map. f_equal. now apply map_ext_in, chained_decodes_holds. }
    unfold delivered. erewrite mean_ext; [apply (front_of_queue _ _ _ (fun q => q) decode) |].
    - intros v. eapply Rle_trans; [right | apply (fair_prefix N)]. unfold with_fillers.
      rewrite (Pr_fst _ _ (fun q => firstn _ (own u q))) by auto with law.
      destruct u; [apply Pr_fst | apply Pr_snd]; auto with law.
    - apply surely_possible. intros [[a b] f] I%possible_outcome. rewrite D, run_play.
      apply outcomes_product in I as [[A%outcomes_fair B%outcomes_fair]%outcomes_product _].
      destruct (play_decodes s V u n 0 [] (a, b, f) (nothing_fits s)) as (_ & m & M & ->).
      rewrite take_length, take_firstn; [easy |].
      pose proof (enough_for s n N u E). destruct u; cbn [own fst snd]; lia.
    - intros w. cbv beta. rewrite D, length_by_rounds. destruct w as [[] []]. cbn [run].
      now rewrite run_length.
  Qed.

  Lemma delivered_enough m : n = S m ->
    delivered Alice + delivered Bob >= INR m * (INR (L s) * equivocation s - 2).
  Proof.
    intros Rounds. unfold delivered. rewrite <- mean_plus. setoid_rewrite <- sum_plus.
    rewrite mean_sum. rewrite Rounds at 1. cbn [seq]. rewrite sum_cons.
    destruct (chained_rate_holds s V Long) as [_ Each]. pose proof (lt_INR 0 _ Long) as Pos.
    rewrite (sum_ext_in _ _ (fun _ => mean_key s)), sum_const, seq_length.
    - pose proof (mean_key_above s V). pose proof (pos_INR m).
      assert (0 <= mean P (fun w => carried s n Alice 0 w + carried s n Bob 0 w)); [| nra].
      apply mean_nonneg; [easy |]. intros. apply Rplus_le_le_0_compat; apply pos_INR.
    - intros t I%in_seq. destruct (Each n N t E) as [-> _]; auto with law; [lia |].
      rewrite key_rate_is. cbn [INR] in Pos. field. lra.
  Qed.

  Lemma chained_exchanges : exchanges (add s) P (start Alice) (start Bob) fst fst
    (strategy Alice) (strategy Bob) (n * L s) (delivered Alice + delivered Bob).
  Proof.
    left. eexists _, _. repeat split;
      [apply (chained_delivers Alice) | apply (chained_delivers Bob)].
  Qed.
End Slots.

Lemma capacity c : valid c -> is_lub (achievable c) (equivocation c).
Proof.
  intros Valid. split.
  - intros r []. pose proof (lt_INR 0 n ltac:(easy)) as Pos. cbn [INR] in Pos.
    apply (Rmult_le_reg_l (INR n)); [easy |].
    replace (INR n * (bits / INR n)) with bits by (field; lra).
    now apply
      (chained_optimal_holds _ _ W A B TA TB _ _ _ _ _ _ _ _ P U V secret_a secret_b alice bob).
  - intros bound Above. apply Rnot_lt_le. intros Gap.
    pose proof (Rle_abs bound). pose proof (Rabs_pos bound).
    destruct (archimed_cor1 ((equivocation c - bound) / (Rabs bound + 2))) as (m & Small & Long);
      [apply Rdiv_lt_0_compat; lra |].
    pose proof (le_INR 1 m Long : 1 <= INR m).
    assert (M : Rabs bound + 2 < INR m * (equivocation c - bound)).
    { apply (Rmult_lt_compat_l (INR m * (Rabs bound + 2))) in Small; [| nra].
      field_simplify in Small; lra. }
    set (s := Build_scheme c m true). set (N := (S m * (m * Nat.max (log_ma c) (log_mb c)))%nat).
    pose proof (delivered_enough s (S m) N Valid eq_refl Long (le_n _) m eq_refl) as Bits.
    set (bits := delivered _ _ _ _ + _) in Bits. cbn [s L over] in Bits.
    assert (Rate : bits / INR (S m * m) <= bound).
    { apply Above, (achieved s _ _ _ _ _ _ _ _ _ (with_fillers (fair N ** fair N) N) (start Alice)
        (start Bob) fst fst (strategy s (S m) Alice) (strategy s (S m) Bob) (S m * L s));
        [cbn; lia | apply chained_admissible | apply chained_exchanges]; easy || apply le_n. }
    rewrite mult_INR, S_INR in Rate.
    apply (Rmult_le_compat_r ((INR m + 1) * INR m)) in Rate; [| nra].
    unfold Rdiv in Rate. rewrite Rmult_assoc, Rinv_l in Rate; nra.
Qed.

Theorem chained_capacity_holds : chained_capacity.
Proof.
  intros s n N V J Long E. split; [now apply capacity |].
  exists (strategy s (S n) Alice), (strategy s (S n) Bob).
  split; [now apply talk_is_view | split; [now apply chained_admissible | split]].
  - now apply chained_exchanges.
  - exact (delivered_enough s (S n) N V J Long E n eq_refl).
Qed.
