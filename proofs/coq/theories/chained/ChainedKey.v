(** The key of a uniform block of pairs is fair, given the block's sums and the key's length. *)
From Pncsec Require Export Fibres ChainedBits.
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

Section Blocks.
  Context (s : scheme).
  Notation ma := (M s Alice).
  Notation mb := (M s Bob).

  Lemma M_pos u : (0 < M s u)%Z.
  Proof. apply two_to_pos. Qed.
  Let A := M_pos Alice.
  Let B := M_pos Bob.

  (** * One pair *)
  Definition symbol := pams ma mb.
  Definition place x := fibre_position mb (pam_index ma (fst x)) (pam_index mb (snd x)).
  Definition sum_at t := (2 * t - (ma + mb - 2))%Z.

  Lemma pam_range m : pam m = map (pam_point m) (range m).
  Proof. unfold pam, range. rewrite map_map. apply map_ext. intros. now rewrite pam_point_is. Qed.
  Lemma mean_pam m f : mean (uniform (pam m)) f = mean (below m) (fun i => f (pam_point m i)).
  Proof. unfold below. now rewrite !mean_uniform, pam_range, sum_map, map_length. Qed.
  Lemma is_law_symbol : is_law symbol.
  Proof. apply is_law_pams; lia. Qed.
  Hint Resolve is_law_symbol : law.

  Lemma added_at i j : added (pam_point ma i, pam_point mb j) = sum_at (i + j).
  Proof. unfold added, sum_at. cbn [fst snd]. rewrite !pam_point_is. lia. Qed.
  Lemma fibre_at t : (0 <= t < ma + mb - 1 ->
    fibre s (sum_at t) = Z.min (Z.min ma mb) (Z.min (t + 1) (ma + mb - 1 - t)))%Z.
  Proof.
    intros. change (fibre s) with (fibre_count ma mb). unfold sum_at.
    rewrite (fibre_count_at _ _ _ (t + 1) 0) by lia. cbn [Z.eqb]. lia.
  Qed.
  Lemma fibre_range x u : In x (outcomes symbol) -> (0 < fibre s (added x) <= M s u)%Z.
  Proof.
    destruct x. unfold symbol. rewrite outcomes_pams, !pam_range, !in_map_iff.
    intros [(i & <- & I%in_range) (j & <- & J%in_range)].
    rewrite added_at, fibre_at by lia. destruct u; lia.
  Qed.

  (** The pairs of each sum have the places 0 .. fibre - 1, each once. *)
  Lemma by_fibres g : mean symbol (fun x => g (added x) (place x)) =
    sum (range (ma + mb - 1)) (fun t => sum (range (fibre s (sum_at t))) (g (sum_at t)))
    / IZR mb / IZR ma.
  Proof.
    unfold symbol, pams. rewrite mean_product. do 2 setoid_rewrite mean_pam.
    setoid_rewrite (fun f => mean_below mb f B). rewrite mean_below by easy.
    unfold Rdiv. rewrite sum_scal_r. do 2 f_equal.
    set (cell i t := if (i <=? t)%Z && (t <? i + mb)%Z
                     then g (sum_at t) (Z.min i (mb - 1 - (t - i))) else 0).
    transitivity (sum (range ma) (fun i => sum (range (ma + mb - 1)) (fun t => cell i t))).
    - apply range_ext. intros i I. symmetry.
      apply (range_window _ i); [lia | |]; intros j J; unfold cell; by_cases; try easy.
      unfold place. cbn [fst snd]. rewrite added_at, !pam_index_undoes, fibre_position_is.
      f_equal. lia.
    - rewrite sum_swap. apply range_ext. intros t T. rewrite fibre_at by easy.
      apply (range_window _ (Z.max 0 (t - mb + 1))); [lia | |]; intros i I; unfold cell;
        by_cases; try easy. f_equal. lia.
  Qed.

  Lemma place_uniform g : mean symbol (fun x => g (added x) (place x)) =
    mean symbol (fun x => mean (below (fibre s (added x))) (g (added x))).
  Proof.
    rewrite by_fibres, (by_fibres (fun y _ => mean (below (fibre s y)) (g y))). do 2 f_equal.
    apply range_ext. intros t T. pose proof (fibre_at t T).
    rewrite range_const, mean_below by lia. field. apply not_0_IZR. lia.
  Qed.

  (** * A block of pairs *)
  Definition block_size (ys : list Z) := fold_right (fun y n => fibre s y * n)%Z 1%Z ys.
  Definition key_of l := block_key s (map fst l) (map snd l).

  Lemma locate_is p size x : locate s (p, size) x =
    (p * fibre s (added x) + place x, size * fibre s (added x))%Z.
  Proof. destruct x. unfold locate. now rewrite join_positions_is. Qed.
  Lemma located_size l : forall p size,
    snd (fold_left (locate s) l (p, size)) = (size * block_size (map added l))%Z.
  Proof.
    unfold block_size. induction l; intros; cbn [fold_left map fold_right snd]; [lia |].
    rewrite locate_is, IHl. lia.
  Qed.
  Lemma key_of_is l : key_of l = let size := block_size (map added l) in
    offset (bit_length size) size (fst (fold_left (locate s) l (0, 1)%Z)).
  Proof.
    unfold key_of, block_key.
    replace (combine _ _) with l by (induction l as [| []]; simpl; congruence).
    rewrite <- (Z.mul_1_l (block_size _)), <- (located_size l 0). now destruct fold_left.
  Qed.
  Lemma block_size_range n l u : In l (outcomes (draws symbol n)) ->
    (0 < block_size (map added l) <= two_to (n * width s u))%Z.
  Proof.
    intros [<- F]%outcomes_draws. unfold block_size.
    induction F as [| x l I%(fibre_range _ u)]; [easy |]. cbn [map fold_right length Nat.mul].
    rewrite Nat2Z.inj_add, Z.pow_add_r by lia. fold (M s u). nia.
  Qed.
  Lemma key_fits n l u : In l (outcomes (draws symbol n)) ->
    (length (key_of l) <= n * width s u)%nat.
  Proof.
    intros [_ I%Z.log2_le_mono]%(block_size_range _ _ u). rewrite Z.log2_pow2 in I by lia.
    rewrite key_of_is. etransitivity; [apply offset_length |]. cbn [bit_length pred]. lia.
  Qed.

  Lemma position_uniform n : forall size G, (0 < size)%Z ->
    mean (draws symbol n) (fun l => mean (below size) (fun p =>
      G (map added l) (fst (fold_left (locate s) l (p, size))))) =
    mean (draws symbol n) (fun l =>
      mean (below (size * block_size (map added l))) (G (map added l))).
  Proof.
    induction n; intros size G P; [cbn [draws]; rewrite !mean_surely; simpl;
      now rewrite Z.mul_1_r |].
    rewrite !mean_draws. cbn [fold_left map]. setoid_rewrite locate_is.
    rewrite (place_uniform (fun y d => mean (draws symbol n) (fun l => mean (below size) (fun p =>
      G (y :: map added l)
        (fst (fold_left (locate s) l (p * fibre s y + d, size * fibre s y)%Z)))))).
    apply mean_ext_in. intros x I%(fibre_range _ Alice). cbn [block_size fold_right].
    setoid_rewrite Z.mul_assoc. rewrite <- (IHn _ (fun ys => G (added x :: ys))), mean_swap by nia.
    apply mean_ext. intros l. now rewrite mean_below_mul, mean_swap by lia.
  Qed.

  Theorem key_law n G : mean (draws symbol n) (fun l => G (map added l) (key_of l)) =
    mean (draws symbol n) (fun l =>
      part_mean (block_size (map added l)) (fun k => mean (fair k) (G (map added l)))).
  Proof.
    pose proof (position_uniform n 1
      (fun ys p => G ys (offset (bit_length (block_size ys)) (block_size ys) p)) Z.lt_0_1) as E.
    etransitivity; [| etransitivity; [exact E |]]; apply mean_ext_in; intros l I.
    - rewrite key_of_is, mean_below by easy. change (range 1) with [0%Z].
      rewrite sum_cons, sum_nil. cbv zeta. lra.
    - rewrite Z.mul_1_l. apply mean_offset. now apply (block_size_range n l Alice).
  Qed.

  Corollary key_is_fair n G : mean (draws symbol n) (fun l => G (map added l) (key_of l)) =
    mean (draws symbol n) (fun l => mean (fair (length (key_of l))) (G (map added l))).
  Proof.
    rewrite key_law, (key_law n (fun ys key => mean (fair (length key)) (G ys))).
    apply mean_ext. intros l. apply part_mean_ext. intros k.
    symmetry. apply mean_fair_const. now intros w ->.
  Qed.

  (** * Fair labels give a uniform block *)
  Lemma mean_points u n F : mean (fair (S n * width s u)) (fun w => F (points s u (S n) w)) =
    mean (uniform (pam (M s u))) (fun x => mean (fair (n * width s u)) (fun w =>
      F (x :: points s u n w))).
  Proof.
    rewrite mean_pam. unfold M at 1. rewrite <- mean_number. cbn [Nat.mul points].
    rewrite mean_fair_app.
    apply mean_fair_ext. intros v V. apply mean_ext. intros. now rewrite firstn_front, skipn_front.
  Qed.
  Lemma fair_labels n : forall F,
    mean (fair (n * width s Alice)) (fun v => mean (fair (n * width s Bob)) (fun w =>
      F (points s Alice n v) (points s Bob n w))) =
    mean (draws symbol n) (fun l => F (map fst l) (map snd l)).
  Proof.
    induction n; intros F; [cbn [Nat.mul draws]; now rewrite !mean_fair_0, mean_surely |].
    rewrite (mean_points Alice n (fun xa => mean _ (fun w => F xa (points s Bob (S n) w)))).
    rewrite mean_draws. unfold symbol at 1, pams. rewrite mean_product. apply mean_ext. intros a.
    erewrite mean_ext by (intros; apply mean_points). rewrite mean_swap. apply mean_ext. intros b.
    apply (IHn (fun xa xb => F (a :: xa) (b :: xb))).
  Qed.
End Blocks.
#[export] Hint Resolve is_law_symbol : law.
