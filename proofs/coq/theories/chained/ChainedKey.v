(** The key of a uniform block of pairs is fair, given the block's sums and the key's length. *)
From Pncsec Require Export ChainedBits.
Import Chained.

(** * The parts of a size, one for each binary 1 *)
Definition parts n size (h : nat -> R) :=
  sum (seq 0 n) (fun k => if Z.testbit size (Z.of_nat k) then 2 ^ k * h k else 0).
Definition bit_length size := S (Z.to_nat (Z.log2 size)).
Definition part_mean size h := parts (bit_length size) size h / IZR size.

Lemma parts_S n size h : parts (S n) size h =
  parts n size h + (if Z.testbit size (Z.of_nat n) then 2 ^ n * h n else 0).
Proof. unfold parts. rewrite seq_S, sum_app. simpl. lra. Qed.
Lemma part_mean_ext size g h : (forall k, g k = h k) -> part_mean size g = part_mean size h.
Proof. intros E. unfold part_mean. f_equal. apply sum_ext. intros. now rewrite E. Qed.
Lemma low_bits n size :
  (size mod two_to (S n) = Z.b2z (Z.testbit size (Z.of_nat n)) * two_to n + size mod two_to n)%Z.
Proof.
  pose proof (two_to_pos n). rewrite two_to_S, Z.mul_comm, Z.rem_mul_r, Z.testbit_spec'; lia.
Qed.
Lemma bit_length_above size : (0 < size -> 0 <= size < two_to (bit_length size))%Z.
Proof.
  intros P. unfold bit_length. rewrite Nat2Z.inj_succ, Z2Nat.id by apply Z.log2_nonneg.
  pose proof (Z.log2_spec size P). lia.
Qed.

Lemma narrow_parts size h n :
  sum (range (size mod two_to n)) (fun x => h (offset n size (size - size mod two_to n + x)))
  = parts n size (fun k => mean (fair k) h).
Proof.
  induction n; [now rewrite Z.mod_1_r |]. rewrite parts_S, <- IHn, low_bits. clear IHn.
  pose proof (two_to_pos n) as P. pose proof (Z.mod_pos_bound size _ P).
  pose proof (Z.div_mod size (two_to n) ltac:(lia)).
  assert (T : forall p, in_part size p (two_to n) =
    Z.testbit size (Z.of_nat n) && (p / two_to n =? size / two_to n - 1)%Z).
  { intros. now rewrite in_part_is, Z.testbit_eqb by lia. }
  cbn [offset]. destruct (Z.testbit size (Z.of_nat n)); cbn [Z.b2z andb] in *.
  - rewrite Z.mul_1_l, range_add, Rplus_comm, <- (sum_digits n (size / two_to n - 1)) by lia.
    f_equal; apply range_ext; intros x X; rewrite T.
    + rewrite <- (Z.div_unique_pos _ _ (size / two_to n) x) by lia.
      destruct (Z.eqb_spec (size / two_to n) (size / two_to n - 1)); [lia |]. do 2 f_equal. lia.
    + rewrite <- (Z.div_unique_pos _ _ (size / two_to n - 1) x), Z.eqb_refl by lia.
      do 2 f_equal. lia.
  - rewrite Rplus_0_r. apply sum_ext. intros. now rewrite T.
Qed.

Lemma mean_offset size h : (0 < size)%Z ->
  mean (below size) (fun p => h (offset (bit_length size) size p))
  = part_mean size (fun k => mean (fair k) h).
Proof.
  intros P. unfold part_mean.
  now rewrite mean_below, <- narrow_parts, Z.mod_small, Z.sub_diag by auto using bit_length_above.
Qed.
Lemma offset_length size p n : (length (offset n size p) <= pred n)%nat.
Proof. induction n; cbn [offset]; [easy |]. destruct in_part; rewrite ?digits_length; lia. Qed.

Lemma in_preimage {A B} `{Discrete B} (f : A -> B) y l x :
  In x (preimage f y l) <-> In x l /\ f x = y.
Proof. unfold preimage. rewrite filter_In. destruct eq_dec; intuition easy. Qed.
Lemma sum_preimage {A B} `{Discrete B} (f : A -> B) y l g :
  sum l (fun x => if eq_dec (f x) y then g x else 0) = sum (preimage f y l) g.
Proof. induction l; simpl; [easy |]. destruct eq_dec; simpl; lra. Qed.
Lemma sum_permuted {A} (l m : list A) f : Permutation l m -> sum l f = sum m f.
Proof. induction 1; simpl; lra. Qed.
Lemma pairs_NoDup a b : NoDup (pairs a b).
Proof. apply NoDup_pairs; apply words_NoDup. Qed.
Lemma in_pairs a b x : In x (pairs a b) <-> length (fst x) = a /\ length (snd x) = b.
Proof. destruct x. unfold pairs. now rewrite in_prod_iff, !in_words. Qed.

Section Blocks.
  Context (c : channel).
  Notation every := (pairs (log_ma c) (log_mb c)).
  Notation symbol := (uniform_pair c).

  Lemma uniform_pair_is : symbol = uniform every.
  Proof. apply product_uniform. Qed.
  Lemma outcomes_pair : outcomes symbol = every.
  Proof. now rewrite uniform_pair_is, outcomes_uniform. Qed.
  Lemma is_law_pair : is_law symbol.
  Proof. unfold uniform_pair. auto with law. Qed.

  (** * Fair labels give a uniform block *)
  Definition block_of n (v w : bits) := combine (cut (width c Alice) n v) (cut (width c Bob) n w).

  Lemma fair_labels n : forall F,
    mean (fair (n * width c Alice)) (fun v => mean (fair (n * width c Bob)) (fun w =>
      F (block_of n v w))) = mean (draws symbol n) F.
  Proof.
    induction n; intros F; [cbn [Nat.mul draws]; now rewrite !mean_fair_0, mean_surely |].
    rewrite mean_draws. unfold uniform_pair at 1. cbn [Nat.mul].
    rewrite mean_product, mean_fair_app. apply mean_fair_ext. intros a A.
    setoid_rewrite mean_fair_app. rewrite mean_swap. apply mean_fair_ext. intros b B.
    rewrite <- IHn. do 2 (apply mean_ext; intro). unfold block_of. cbn [cut combine].
    now rewrite !firstn_front, !skipn_front.
  Qed.
  Lemma block_of_outcome n v w :
    length v = (n * width c Alice)%nat -> length w = (n * width c Bob)%nat ->
    In (block_of n v w) (outcomes (draws symbol n)).
  Proof.
    rewrite outcomes_draws, outcomes_pair. revert v w.
    induction n; intros v w V W; [now split; [| constructor] |].
    destruct (IHn (skipn (width c Alice) v) (skipn (width c Bob) w));
      try (rewrite skipn_length; lia).
    split; [now apply (f_equal S) | constructor; [| easy]].
    apply in_pairs. split; apply firstn_length_le; cbn in *; lia.
  Qed.

  Context (V : valid c).

  (** * One pair *)
  Lemma cancel_block u n v w :
    length v = (n * width c Alice)%nat -> length w = (n * width c Bob)%nat ->
    let x u := cut (width c u) n (own u (v, w)) in
    zip (cancel c u) (x u) (map (add c) (block_of n v w)) = x (partner u).
  Proof.
    intros A B. pose proof (block_of_outcome n v w A B) as [_ F]%outcomes_draws. clear A B.
    rewrite outcomes_pair in F. revert v w F. induction n; intros v w F; [easy |].
    pose proof (proj1 (V _ (Forall_inv F)) u) as E. pose proof (IHn _ _ (Forall_inv_tail F)) as T.
    destruct u; exact (f_equal2 cons E T).
  Qed.

  Lemma fibre_range x u : In x (outcomes symbol) -> (0 < fibre c (add c x) <= two_to (width c u))%Z.
  Proof.
    rewrite outcomes_pair. intros (_ & E & B & _)%V. split; [lia |].
    rewrite E, <- (Nat2Z.inj_pow 2), <- words_length, <- (map_length (own u)).
    apply inj_le, NoDup_incl_length.
    - apply NoDup_map_on; [| apply NoDup_filter, pairs_NoDup].
      intros p q [(P & _)%V Ep]%in_preimage [(Q & _)%V Eq]%in_preimage O.
      specialize (P u). specialize (Q u). destruct p, q, u; cbn in *; congruence.
    - intros w (p & <- & [I%in_pairs _]%in_preimage)%in_map_iff. apply in_words. now destruct u.
  Qed.

  (** The pairs of each sum have the positions 0 .. fibre - 1, each once. *)
  Lemma positions_in_order x : In x every ->
    Permutation (map (position c) (preimage (add c) (add c x) every)) (range (fibre c (add c x))).
  Proof.
    intros (_ & E & _)%V. apply NoDup_Permutation_bis.
    - apply NoDup_map_on; [| apply NoDup_filter, pairs_NoDup].
      intros p q P [(_ & _ & _ & Q)%V Eq]%in_preimage. apply Q. now rewrite Eq.
    - unfold range. now rewrite E, !map_length, seq_length, Nat2Z.id.
    - intros i (p & <- & [I%V <-]%in_preimage)%in_map_iff. apply in_range, I.
  Qed.

  Lemma place_uniform g : mean symbol (fun x => g (add c x) (position c x)) =
    mean symbol (fun x => mean (below (fibre c (add c x))) (g (add c x))).
  Proof.
    rewrite uniform_pair_is, !mean_uniform. f_equal.
    rewrite !(sum_group (add c) (nodup eq_dec (map (add c) every)) every);
      try apply NoDup_nodup; try (intros; now apply nodup_In, in_map).
    apply sum_ext_in. intros y (x & <- & I)%nodup_In%in_map_iff. rewrite !sum_preimage.
    destruct (V x I) as (_ & E & B & _). set (same_sum := preimage _ _ _) in *.
    transitivity (sum (map (position c) same_sum) (g (add c x))).
    { rewrite sum_map. apply sum_ext_in. now intros p [_ ->]%in_preimage. }
    erewrite (sum_ext_in same_sum) by (now intros p [_ ->]%in_preimage).
    rewrite (sum_permuted _ _ _ (positions_in_order x I)), sum_const, mean_below by lia.
    rewrite INR_IZR_INZ, <- E. field. apply not_0_IZR. lia.
  Qed.

  Lemma equivocation_mean : equivocation c = mean symbol (fun x => log2 (fibre c (add c x))).
  Proof.
    unfold equivocation, cEnt. rewrite !Ent_mean, <- mean_minus, uniform_pair_is.
    apply mean_ext_in. intros x I. rewrite outcomes_uniform in I.
    destruct (V x I) as (C & E & B & _). assert (0 < INR (length every)).
    { apply length_pos. intros N. now rewrite N in I. }
    rewrite (Pr_ext_in _ _ (fun x => x) _ x), Pr_uniform_point; auto using pairs_NoDup.
    - unfold Pr. rewrite mean_uniform, sum_preimage, sum_const, Rmult_1_r.
      rewrite (INR_IZR_INZ (length (preimage _ _ _))), <- E, lg_inv, lg_div;
        [unfold log2, lg; lra | apply IZR_lt; lia | easy..].
    - intros p. rewrite outcomes_uniform. intros (P & _)%V. split; [| now intros ->].
      specialize (C Alice). specialize (P Alice). destruct p, x. intros [=]. cbn in *. congruence.
  Qed.

  (** * A block of pairs *)
  Definition block_size ys := fold_right (fun y n => fibre c y * n)%Z 1%Z ys.

  Lemma locate_is p size x : locate c (p, size) x =
    (p * fibre c (add c x) + position c x, size * fibre c (add c x))%Z.
  Proof. unfold locate. now rewrite join_positions_is. Qed.
  Lemma located_size l : forall p size,
    snd (fold_left (locate c) l (p, size)) = (size * block_size (map (add c) l))%Z.
  Proof.
    unfold block_size. induction l; intros; cbn [fold_left map fold_right snd]; [lia |].
    rewrite locate_is, IHl. lia.
  Qed.
  Lemma block_key_is l : block_key c l = let size := block_size (map (add c) l) in
    offset (bit_length size) size (fst (fold_left (locate c) l (0, 1)%Z)).
  Proof.
    unfold block_key.
    rewrite <- (Z.mul_1_l (block_size _)), <- (located_size l 0). now destruct fold_left.
  Qed.
  Lemma block_size_range n l u : In l (outcomes (draws symbol n)) ->
    (0 < block_size (map (add c) l) <= two_to (n * width c u))%Z.
  Proof.
    intros [<- F]%outcomes_draws. unfold block_size.
    induction F as [| x l I%(fibre_range _ u)]; [easy |]. cbn [map fold_right length Nat.mul].
    rewrite Nat2Z.inj_add, Z.pow_add_r by lia. nia.
  Qed.
  Lemma key_fits n l u : In l (outcomes (draws symbol n)) ->
    (length (block_key c l) <= n * width c u)%nat.
  Proof.
    intros [_ I%Z.log2_le_mono]%(block_size_range _ _ u). rewrite Z.log2_pow2 in I by lia.
    rewrite block_key_is. etransitivity; [apply offset_length |]. cbn [bit_length pred]. lia.
  Qed.

  Lemma position_uniform n : forall size G, (0 < size)%Z ->
    mean (draws symbol n) (fun l => mean (below size) (fun p =>
      G (map (add c) l) (fst (fold_left (locate c) l (p, size))))) =
    mean (draws symbol n) (fun l =>
      mean (below (size * block_size (map (add c) l))) (G (map (add c) l))).
  Proof.
    induction n; intros size G P; [cbn [draws]; rewrite !mean_surely; simpl;
      now rewrite Z.mul_1_r |].
    rewrite !mean_draws. cbn [fold_left map]. setoid_rewrite locate_is.
    rewrite (place_uniform (fun y d => mean (draws symbol n) (fun l => mean (below size) (fun p =>
      G (y :: map (add c) l)
        (fst (fold_left (locate c) l (p * fibre c y + d, size * fibre c y)%Z)))))).
    apply mean_ext_in. intros x I%(fibre_range _ Alice). cbn [block_size fold_right].
    setoid_rewrite Z.mul_assoc. rewrite <- (IHn _ (fun ys => G (add c x :: ys))), mean_swap by nia.
    apply mean_ext. intros l. now rewrite mean_below_mul, mean_swap by lia.
  Qed.

  Theorem key_law n G : mean (draws symbol n) (fun l => G (map (add c) l) (block_key c l)) =
    mean (draws symbol n) (fun l =>
      part_mean (block_size (map (add c) l)) (fun k => mean (fair k) (G (map (add c) l)))).
  Proof.
    pose proof (position_uniform n 1
      (fun ys p => G ys (offset (bit_length (block_size ys)) (block_size ys) p)) Z.lt_0_1) as E.
    etransitivity; [| etransitivity; [exact E |]]; apply mean_ext_in; intros l I.
    - rewrite block_key_is, mean_below by easy. change (range 1) with [0%Z].
      rewrite sum_cons, sum_nil. cbv zeta. lra.
    - rewrite Z.mul_1_l. apply mean_offset. now apply (block_size_range n l Alice).
  Qed.

  Corollary key_is_fair n G : mean (draws symbol n) (fun l => G (map (add c) l) (block_key c l)) =
    mean (draws symbol n) (fun l => mean (fair (length (block_key c l))) (G (map (add c) l))).
  Proof.
    rewrite key_law, (key_law n (fun ys key => mean (fair (length key)) (G ys))).
    apply mean_ext. intros l. apply part_mean_ext. intros k.
    symmetry. apply mean_fair_const. now intros w ->.
  Qed.
End Blocks.
#[export] Hint Resolve is_law_pair : law.
