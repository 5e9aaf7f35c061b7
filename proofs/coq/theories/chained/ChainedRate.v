(** The chained scheme's rate: above R̂ - 2/L, and met by every round but the first. *)
From Pncsec Require Export Logarithms ChainedSecrecy.
Import Chained.

(** * The key bits of all the positions below a size, together *)
Definition key_bits size := parts (bit_length size) size INR.

Lemma parts_beyond size h n m : (0 <= size < two_to n)%Z -> (n <= m)%nat ->
  parts m size h = parts n size h.
Proof.
  intros B. induction 1; [easy |].
  rewrite parts_S, IHle, <- (Z.mod_small _ _ B), Z.mod_pow2_bits_high by lia. lra.
Qed.
Lemma key_bits_parts n size : (0 <= size < two_to n)%Z -> key_bits size = parts n size INR.
Proof.
  intros B. assert (0 <= size < two_to (bit_length size))%Z.
  { destruct (Z.eq_dec size 0) as [-> |]; [easy | apply bit_length_above; lia]. }
  destruct (Nat.le_ge_cases n (bit_length size)); [| symmetry]; now apply parts_beyond.
Qed.
Lemma key_bits_0 : key_bits 0 = 0.
Proof. now apply (key_bits_parts 0). Qed.
Lemma key_bits_top n r : (0 <= r < two_to n)%Z ->
  key_bits (two_to n + r) = key_bits r + 2 ^ n * INR n.
Proof.
  intros B. rewrite (key_bits_parts (S n)), (key_bits_parts n r), parts_S by (rewrite ?two_to_S;
    lia).
  rewrite Z.testbit_eqb, <- (Z.div_unique_pos _ _ 1 r) by lia. f_equal.
  apply sum_ext_in. intros k K%in_seq.
  now rewrite <- (Z.mod_pow2_bits_low _ (Z.of_nat n)), <- (Z.mod_unique_pos _ _ 1 r) by lia.
Qed.

Lemma key_bits_low n : forall r, (0 <= r < two_to n)%Z -> (INR n - 1) * IZR r - 2 ^ n < key_bits r.
Proof.
  induction n; intros r B; [replace r with 0%Z by lia; rewrite key_bits_0; lra |].
  rewrite two_to_S in B. rewrite S_INR. cbn [pow]. destruct (Z.lt_ge_cases r (two_to n)) as [T | T].
  - specialize (IHn r ltac:(lia)). apply IZR_lt in T. rewrite two_to_R in T. lra.
  - replace r with (two_to n + (r - two_to n))%Z by lia. set (q := (r - two_to n)%Z).
    assert (Q : (0 <= q < two_to n)%Z) by lia. rewrite key_bits_top, plus_IZR, two_to_R by easy.
    specialize (IHn q Q). apply proj2, IZR_lt in Q. rewrite two_to_R in Q. lra.
Qed.

Lemma split_loses_little size : (0 < size)%Z -> log2 size - 2 < part_mean size INR.
Proof.
  intros P. pose proof (IZR_lt _ _ P) as P'. set (n := Z.to_nat (Z.log2 size)).
  pose proof (Z.log2_spec size P) as B.
  rewrite <- (Z2Nat.id (Z.log2 size)) in B by apply Z.log2_nonneg.
  fold n in B. rewrite <- Nat2Z.inj_succ in B.
  assert (log2 size < INR n + 1).
  { rewrite <- S_INR, <- lg_pow2, <- two_to_R. apply lg_lt; [easy | now apply IZR_lt]. }
  rewrite two_to_S in B. pose proof (key_bits_low n (size - two_to n) ltac:(lia)) as K.
  pose proof (key_bits_top n (size - two_to n) ltac:(lia)) as T.
  rewrite Zplus_minus in T. rewrite minus_IZR, two_to_R in K.
  apply (Rmult_lt_reg_r (IZR size)); [easy |].
  replace (part_mean size INR * IZR size) with (key_bits size) by (unfold part_mean, key_bits;
    field; lra).
  nra.
Qed.

Section Rate.
  Context (s : scheme) (V : valid s).
  Notation block := (draws (uniform_pair s) (L s)).

  (** * The mean key length *)
  Definition mean_key := mean block (fun l => INR (length (block_key s l))).

  Lemma key_rate_is : key_rate s = mean_key / INR (L s).
  Proof.
    unfold key_rate. rewrite mean_product. f_equal.
    apply (fair_labels s (L s) (fun l => INR (length (block_key s l)))).
  Qed.
  Lemma mean_key_parts :
    mean_key = mean block (fun l => part_mean (block_size s (map (add s) l)) INR).
  Proof.
    unfold mean_key. rewrite (key_law s V (L s) (fun _ key => INR (length key))).
    apply mean_ext. intros l. apply part_mean_ext. intros k. apply mean_fair_const. now intros w ->.
  Qed.

  Lemma log_block_size n l : In l (outcomes (draws (uniform_pair s) n)) ->
    log2 (block_size s (map (add s) l)) = sum l (fun x => log2 (fibre s (add s x))).
  Proof.
    intros [_ F]%outcomes_draws. apply (@proj2 (0 < block_size s (map (add s) l))%Z).
    induction F as [| x l I%(fibre_range s V _ Alice) _ [P E]]; [split; [easy | apply log2_one] |].
    rewrite sum_cons, <- E, <- log2_product by lia. split; [now apply Z.mul_pos_pos | easy].
  Qed.

  Lemma mean_key_above : INR (L s) * equivocation s - 2 < mean_key.
  Proof.
    assert (LB : is_law block) by auto with law.
    rewrite mean_key_parts, equivocation_mean by easy.
    rewrite <- mean_draws_sum, <- (mean_const block LB 2), <- mean_minus by auto with law.
    apply mean_strictly_below; [easy |]. intros l I. rewrite <- (log_block_size _ l I).
    apply split_loses_little. now apply (block_size_range s V (L s) l Alice).
  Qed.

  (** * What a round carries *)
  Lemma ideal_const c n : forall turn k, ideal s n turn k (fun _ => c) = c.
  Proof.
    induction n; intros; [easy |]. cbn [ideal]. setoid_rewrite IHn. apply mean_const. auto with law.
  Qed.

  Lemma ideal_carries g : (forall turn k, g (share s Alice turn k, share s Bob turn k) = INR k) ->
    forall t n turn k, (S t < n)%nat ->
    ideal s n turn k (fun v => g (nth (S t) (map snd v) (O, O))) = mean_key.
  Proof.
    intros G. induction t; intros [| n] turn k B; try lia; cbn [ideal map nth].
    - destruct n; [lia |]. apply mean_ext. intros l. cbn [ideal map nth snd].
      setoid_rewrite ideal_const. rewrite mean_const; auto with law.
    - erewrite mean_ext by (intros; apply IHt; lia). apply mean_const. auto with law.
  Qed.

  Lemma carried_shown n u t w :
    carried s n u t w = INR (own u (nth t (map snd (map (shown s) (run s n w))) (O, O))).
  Proof. unfold carried. rewrite <- (map_nth (own u)), !map_map. now destruct u. Qed.
End Rate.

Theorem chained_rate_holds : chained_rate.
Proof.
  intros s V B%(lt_INR 0). cbn [INR] in B. rewrite key_rate_is. split.
  { pose proof (mean_key_above s V). apply (Rmult_lt_reg_r (INR (L s))); [easy |].
    field_simplify; lra. }
  replace (INR (L s) * _) with (mean_key s * 1) by (field; lra).
  intros n N [| t] E T; [lia |]. split; intros J; [intros secrets LS | intros u v secret LS];
    rewrite <- (mean_const _ LS 1).
  - rewrite <- (ideal_carries s (fun p => INR (fst p) + INR (snd p)))
      with (t := t) (n := n) (turn := 0%Z) (k := O);
      [| | easy].
    + rewrite <- (joint_view s n N) by easy. apply mean_ext. intros.
      now rewrite !carried_shown, Rmult_1_r.
    + intros turn k. unfold share. rewrite J. cbn [own fst snd]. rewrite minus_INR by apply half_le.
      lra.
  - rewrite <- (ideal_carries s (fun p => INR (own v p)))
      with (t := t) (n := n) (turn := 0%Z) (k := O);
      [| | easy].
    + rewrite <- (individual_view s n N u) by easy. apply mean_ext. intros.
      now rewrite carried_shown, Rmult_1_r.
    + intros turn k. unfold share. rewrite J. now destruct v.
Qed.
