(** Two checkers, each proved sound once: [is_secret], and [is_witness] for a leak.

    Given the rows, the pmf of S is Σ c·basis(t, ·) over a few terms (t, c): one for the words
    themselves, or the jumps of the queues if j is set. Summed over the outcomes with one view,
    these terms must be a multiple of a reference that depends on K alone. Then the joint pmf
    factorises. *)
From Coq Require Import FMapPositive.
From Pncsec Require Export Conditional WholeWeights.

Notation words := (list (list bool)).

Definition spread j s : list sent -> terms words := match reading s with
  | Stream => let depths := map (fun i => (i, depth s i)) (audited s) in fun o =>
    choices (map (fun e => expand j (firstn (snd e) (concat (words_of s o (fst e))))) depths)
  | _ => fun o => [(all_words s o, 1%Z)] end.
Definition basis j s : words -> words -> Z := match reading s with
  Stream => elements j (map (depth s) (audited s)) | _ => fun t x => Z.b2z (same t x) end.
Definition fair_bits s :=
  match reading s with Stream => list_sum (map (depth s) (audited s)) | _ => O end.
Definition context s o := lengths s (all_words s o).

Lemma is_law_fillers s : is_law (together (map (fun i => fair (depth s i)) (audited s))).
Proof. apply is_law_together. intros. apply is_law_fair. Qed.

Lemma Pr_with_secret j s {A} `{Discrete A} (Y : list sent -> A) x y :
  Pr (law_of s) (secret s & (fun w => Y (fst w))) (x, y) = mean (blocks s)
    (fun o => ind (same (Y o) y) * weigh (spread j s o) (fun t => IZR (basis j s t x)))
    / 2 ^ fair_bits s.
Proof.
  unfold law_of, Rdiv. rewrite Pr_both, mean_product, <- mean_scal_r. apply mean_ext. intros o.
  cbn [fst]. rewrite mean_scal_r, same_ind, Rmult_comm, Rmult_assoc. f_equal.
  unfold secret, spread, basis, fair_bits. cbn [fst snd]. destruct (reading s).
  2, 3: rewrite mean_const, same_ind by apply is_law_fillers; unfold weigh, ind; simpl; lra.
  cbv zeta. rewrite map_map. apply (Pr_queues j (depth s) (fun i => concat (words_of s o i))).
Qed.

Lemma Pr_triple s x y k : Pr (law_of s) (secret s & view s & known s) (x, y, k) =
  Pr (law_of s) (secret s & (fun w => (seen s & context s) (fst w))) (x, (y, k)).
Proof. apply Pr_ext. unfold both, view, known, context. split; congruence. Qed.

Lemma is_law_of s : valid s (tables s) = true -> is_law (law_of s).
Proof. intros. apply is_law_product; auto using is_law_blocks, is_law_fillers. Qed.

Lemma nothing_known s : is_law (law_of s) -> reading s <> GivenLength ->
  cMI (law_of s) (secret s) (view s) (known s) = MI (law_of s) (secret s) (view s).
Proof.
  intros L N. apply cMI_given_nothing with (v := []); auto.
  unfold known, lengths. now destruct (reading s).
Qed.

(** * The leak is 0 *)
Definition mass {A} (l : terms A) := count l (fun _ => 1%Z).
Definition mixture {A} (spread : A -> terms words) (l : terms A) :=
  collect (flat_map (fun e => times (snd e) (spread (fst e))) l).

(** For each K, the first view's mass and terms in lowest terms. Any choice would be sound. *)
Definition place (k : list nat) := Z.to_pos (fold_left (fun p n => 2 ^ 32 * p + Z.of_nat n) k 1)%Z.
Definition lowest (m : Z) (l : terms words) :=
  let g := fold_left (fun g e => Z.gcd g (snd e mod g)) l m in
  (m / g, map (fun e => (fst e, snd e / g)) l)%Z.
Definition references {Y A} spread (groups : list (Y * list nat * terms A)) :=
  let found := fold_left (fun found e => let k := place (snd (fst e)) in
    if PositiveMap.mem k found then found
    else PositiveMap.add k (lowest (mass (snd e)) (mixture spread (snd e))) found)
    groups (PositiveMap.empty _) in
  fun k => match PositiveMap.find (place k) found with Some r => r | None => (1%Z, []) end.

Definition by_view s ts := let seen := seen s in
  tally (@app _) (map (fun e => (seen (fst e), context s (fst e), [e]))
    (filter (fun e => applies s (fst e)) (choices (map entries ts)))).
Definition factorises {Y A} spread (groups : list (Y * list nat * terms A)) :=
  let reference := references spread groups in
  forallb (fun e => let r := reference (snd (fst e)) in
    equal (mixture spread (snd e)) (times (mass (snd e) / fst r) (snd r))) groups.
(** The words themselves are cheaper, and often enough. *)
Definition is_secret s := let ts := tables s in let groups := by_view s ts in
  valid s ts &&
  if factorises (spread false s) groups then true else factorises (spread true s) groups.

Lemma weigh_mixture {A} g (l : terms A) f :
  weigh (mixture g l) f = weigh l (fun o => weigh (g o) f).
Proof.
  unfold mixture. rewrite weigh_collect. unfold weigh at 1. rewrite sum_flat_map.
  apply sum_ext. intros. apply weigh_times.
Qed.
Lemma weigh_by_view s ts g f :
  weigh (choices (map entries ts))
    (fun o => if applies s o then g ((seen s & context s) o) * f o else 0)
  = sum (by_view s ts) (fun e => g (fst e) * weigh (snd e) f).
Proof.
  unfold by_view. cbv zeta. rewrite sum_tally by (intros; cbn [fst snd]; rewrite weigh_app; lra).
  rewrite sum_map, sum_filter. apply sum_ext. intros. unfold weigh, both.
  destruct applies; simpl; lra.
Qed.

Lemma factorises_sound j s : valid s (tables s) = true ->
  factorises (spread j s) (by_view s (tables s)) = true ->
  cMI (law_of s) (secret s) (view s) (known s) = 0.
Proof.
  unfold factorises. cbv zeta. set (groups := by_view _ _). set (r := references _ _).
  intros V F. rewrite forallb_forall in F.
  apply (cMI_factors _ (is_law_of s V) _ _ _
    (fun x k => weigh (snd (r k)) (fun t => IZR (basis j s t x)))
    (fun y k => sum groups (fun e => ind (same (fst e) (y, k)) * IZR (mass (snd e) / fst (r k)))
                / IZR (grand_total (tables s)) / 2 ^ fair_bits s)).
  intros x y k. rewrite Pr_triple, (Pr_with_secret j), mean_blocks by auto.
  rewrite (weigh_by_view s _ (fun v => ind (same v (y, k)))). unfold Rdiv.
  rewrite <- !Rmult_assoc, <- sum_scal_l. do 2 f_equal. apply sum_ext_in. intros e E%F%equal_eq.
  apply (f_equal (fun l => weigh l (fun t => IZR (basis j s t x)))) in E.
  rewrite weigh_mixture, weigh_times in E. unfold same.
  destruct eq_dec as [K |]; change (ind false) with 0; change (ind true) with 1; [| lra].
  destruct e as [v l]. cbn [fst snd] in *. subst v. cbn [snd] in E. lra.
Qed.

Theorem secret_given_lengths s : is_secret s = true ->
  is_law (law_of s) /\ cMI (law_of s) (secret s) (view s) (known s) = 0.
Proof.
  intros [V F]%andb_prop. split; [now apply is_law_of |].
  destruct (factorises (spread false s)) eqn:E; eapply factorises_sound; eassumption.
Qed.

Theorem secret_sound s : is_secret s = true -> reading s <> GivenLength ->
  is_law (law_of s) /\ MI (law_of s) (secret s) (view s) = 0.
Proof. intros [L E]%secret_given_lengths N. now rewrite <- nothing_known. Qed.

(** * The leak is positive *)
Definition is_witness s x y (before after : Q) :=
  let ts := tables s in let spread := spread false s in let basis := basis false s in
  let seen := seen s in let k := lengths s x in
  let likely o := count (spread o) (fun t => basis t x) in
  let is_ratio (event : list sent -> bool) q :=
    let all := counted s ts (fun o => Z.b2z (event o)) in
    let part := counted s ts (fun o => if event o then likely o else 0%Z) in
    ((0 <? all) && (Qnum q * all * 2 ^ Z.of_nat (fair_bits s) =? part * Zpos (Qden q)))%Z in
  valid s ts && negb (Qle_bool after before) && Qle_bool 0 before
  && is_ratio (fun o => same (context s o) k) before
  && is_ratio (fun o => same (seen o, context s o) (y, k)) after.

Lemma chance_given s {A} `{Discrete A} (Y : list sent -> A) x y q :
  valid s (tables s) = true ->
  let all := counted s (tables s) (fun o => Z.b2z (same (Y o) y)) in
  let part := counted s (tables s) (fun o =>
    if same (Y o) y then count (spread false s o) (fun t => basis false s t x) else 0%Z) in
  ((0 <? all) && (Qnum q * all * 2 ^ Z.of_nat (fair_bits s) =? part * Zpos (Qden q)))%Z = true ->
  Pr (law_of s) (secret s & (fun w => Y (fst w))) (x, y) / Pr (law_of s) (fun w => Y (fst w)) y
  = Q2R q.
Proof.
  intros V all part [T%Z.ltb_lt%IZR_lt E%Z.eqb_eq%(f_equal IZR)]%andb_prop.
  rewrite !mult_IZR, <- pow_IZR in E. pose proof (grand_total_pos s V).
  pose proof (pow_lt 2 (fair_bits s) Rlt_0_2). assert (0 < IZR (Zpos (Qden q))) by now apply IZR_lt.
  rewrite (Pr_with_secret false). unfold law_of. rewrite Pr_fst by apply is_law_fillers.
  replace (Pr _ Y y) with (IZR all / IZR (grand_total (tables s))).
  replace (mean _ _) with (IZR part / IZR (grand_total (tables s))).
  - apply (Rmult_eq_reg_r (IZR all * 2 ^ fair_bits s * IZR (Zpos (Qden q))));
      [| apply Rgt_not_eq; repeat apply Rmult_lt_0_compat; auto].
    transitivity (IZR part * IZR (Zpos (Qden q))); [| rewrite <- E; unfold Q2R]; field; lra.
  - unfold part. rewrite <- mean_counted by auto. apply mean_ext. intros.
    destruct same; rewrite ?count_weigh; unfold ind; simpl; lra.
  - unfold all. rewrite <- mean_counted by auto. apply mean_ext. intros. now rewrite same_ind.
Qed.

Theorem leaks_given_lengths s x y before after : is_witness s x y before after = true ->
  is_law (law_of s) /\ prior s x = Q2R before /\ posterior s x y = Q2R after /\
  0 < cMI (law_of s) (secret s) (view s) (known s).
Proof.
  unfold is_witness. cbv zeta beta.
  intros [[[[V N]%andb_prop T%Qle_bool_iff%Qle_Rle]%andb_prop B]%andb_prop A]%andb_prop.
  apply (chance_given s (context s) x _ _ V) in B.
  apply (chance_given s (seen s & context s) x _ _ V) in A. rewrite <- Pr_triple in A.
  change (prior s x = Q2R before) in B. change (posterior s x y = Q2R after) in A.
  assert (Q2R before < Q2R after).
  { apply Qlt_Rlt, Qnot_le_lt. intros E%Qle_bool_iff. now rewrite E in N. }
  pose proof (is_law_of s V) as L. do 3 (split; auto). rewrite RMicromega.Q2R_0 in T.
  apply (cMI_pos _ L _ _ _ x y (lengths s x)); [| fold (prior s x) (posterior s x y); lra].
  destruct (Pr_nonneg _ L (secret s & view s & known s) (x, y, lengths s x)) as [| Z]; auto.
  unfold posterior in A. rewrite <- Z in A. lra.
Qed.

Theorem leaks_sound s x y before after : is_witness s x y before after = true ->
  reading s <> GivenLength ->
  is_law (law_of s) /\ prior s x = Q2R before /\ posterior s x y = Q2R after /\
  0 < MI (law_of s) (secret s) (view s).
Proof. intros (L & E)%leaks_given_lengths N. now rewrite <- nothing_known. Qed.
