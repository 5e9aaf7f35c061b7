(** The law of an encoder's output, for a fixed secret queue and fair public bits. *)
From Pncsec Require Export TreeLevels.

Definition follow (node : Z) (bits : list bool) := fold_left descend (map Z.b2z bits) node.
Definition first_bits (k : nat) (queue : list bool) := follow 0 (firstn k queue).

Lemma follow_cons node bit bits : follow node (bit :: bits) = follow (2 * node + Z.b2z bit) bits.
Proof. now rewrite <- descend_is. Qed.

Lemma follow_first k : forall node queue, (k <= length queue)%nat ->
  follow node (firstn k queue) = (node * two_to k + first_bits k queue)%Z /\
  (0 <= first_bits k queue < two_to k)%Z.
Proof.
  unfold first_bits. induction k; intros node queue L; [cbn; lia|].
  destruct queue as [|bit queue]; simpl in L; [lia|]. rewrite firstn_cons, !follow_cons, two_to_S.
  destruct (IHk (2 * node + Z.b2z bit)%Z queue) as [-> ?]; [lia|].
  destruct (IHk (2 * 0 + Z.b2z bit)%Z queue) as [-> _]; [lia|]. destruct bit; simpl Z.b2z; lia.
Qed.

Lemma span_children node k f :
  span (node * two_to (S k)) (node * two_to (S k) + two_to (S k)) f / IZR (two_to (S k)) =
  (span ((2 * node + 0) * two_to k) ((2 * node + 0) * two_to k + two_to k) f / IZR (two_to k) +
   span ((2 * node + 1) * two_to k) ((2 * node + 1) * two_to k + two_to k) f / IZR (two_to k)) / 2.
Proof.
  pose proof (two_to_pos k). pose proof (two_to_real k).
  rewrite two_to_S, mult_IZR, (span_split _ ((2 * node + 1) * two_to k)) by lia.
  assert (E : forall x y x' y', x = x' -> y = y' ->
    (x + y) / (2 * IZR (two_to k)) = (x' / IZR (two_to k) + y' / IZR (two_to k)) / 2)
    by (intros; subst; field; lra).
  apply E; f_equal; lia.
Qed.

Lemma span_leaf node f :
  span (node * two_to 0) (node * two_to 0 + two_to 0) f / IZR (two_to 0) = f node.
Proof. rewrite two_to_0, Z.mul_1_r, Z.add_1_r, span_one. lra. Qed.

Lemma mean_follow f k : forall node n, (k <= n)%nat ->
  mean (fair n) (fun queue => f (follow node (firstn k queue))) =
  span (node * two_to k) (node * two_to k + two_to k) f / IZR (two_to k).
Proof.
  induction k; intros node n ?.
  - rewrite span_leaf. apply (mean_const _ (is_law_fair n) (f node)).
  - destruct n; [lia|]. rewrite mean_fair_S, span_children, <- !(IHk _ n) by lia.
    do 2 f_equal; apply mean_ext; intro; now rewrite firstn_cons, follow_cons.
Qed.

(** How much likelier label j is on level k, once the queue is known to start with the word u. *)
Definition hit (k : nat) (u j : Z) : R :=
  if Znumtheory.Zdivide_dec (two_to k) (j - u) then IZR (two_to k) else 0.

Lemma hit_same k u j u' j' :
  (two_to k | (j - u) - (j' - u'))%Z \/ (two_to k | (j - u) + (j' - u'))%Z ->
    hit k u j = hit k u' j'.
Proof.
  intro E. unfold hit. do 2 destruct Znumtheory.Zdivide_dec as [[]|]; try easy;
    exfalso; apply n; destruct E as [[y]|[y]];
    solve [exists (x - y)%Z; lia | exists (y - x)%Z; lia | exists (x + y)%Z; lia].
Qed.

Lemma hit_nonneg k u j : 0 <= hit k u j.
Proof. pose proof (two_to_real k). unfold hit. destruct Znumtheory.Zdivide_dec; lra. Qed.

Lemma span_hit k u lo j f : (lo <= j < lo + two_to k)%Z -> (two_to k | j - u)%Z ->
  span lo (lo + two_to k) (fun i => hit k u i * f i) = IZR (two_to k) * f j.
Proof.
  intros ? D. unfold hit. rewrite (span_single j); [now destruct Znumtheory.Zdivide_dec|easy|].
  intros i ? ?. destruct Znumtheory.Zdivide_dec as [[x]|]; [exfalso|lra].
  destruct D as [y]. destruct (Z.lt_total x y) as [|[|]]; nia.
Qed.

Lemma span_period k u lo : span lo (lo + two_to k) (hit k u) = IZR (two_to k).
Proof.
  pose proof (two_to_pos k). pose proof (Z.mod_pos_bound (u - lo) (two_to k)).
  rewrite <- Rmult_1_r, <- (span_hit k u lo (lo + (u - lo) mod two_to k) (fun _ => 1)).
  - apply span_ext. intros. lra.
  - lia.
  - exists (- ((u - lo) / two_to k))%Z. rewrite Z.mod_eq; lia.
Qed.

Lemma mean_hit k n j : (k <= n)%nat -> mean (fair n) (fun q => hit k (first_bits k q) j) = 1.
Proof.
  intro. unfold first_bits. rewrite (mean_follow (fun u => hit k u j)) by easy.
  rewrite (span_ext _ _ _ (hit k j)), span_period.
  - pose proof (two_to_real k). field. lra.
  - intros. apply hit_same. right. exists 0%Z. lia.
Qed.

Lemma tree_walk_le level m h : forall node public, (tree_walk level m node h public <= h)%nat.
Proof.
  induction h; intros node [|bit rest]; cbn [tree_walk]; try easy. destruct Nat.ltb; auto.
Qed.

Section Walk.
  Context (level L : Z -> nat) (m : nat) (secret : list bool).
  Context (Labels : forall j, (0 <= j < two_to m)%Z -> level (pam_point (two_to m) j) = L j).
  Context (Whole : whole_subtrees L) (Enough : forall j, (L j <= length secret)%nat).

  Let reached (f : Z -> nat -> R) node h public :=
    let k := tree_walk level m node h public in
    f (follow node (firstn (h - k) public ++ firstn k secret)) k.
  Let weighted (f : Z -> nat -> R) j := hit (L j) (first_bits (L j) secret) j * f j (L j).

  Lemma walk_stops f node h p : L (node * two_to h) = h ->
    (forall public, tree_walk level m node h public = h) ->
    mean (fair p) (reached f node h) =
    span (node * two_to h) (node * two_to h + two_to h) (weighted f) / IZR (two_to h).
  Proof.
    intros E Stop. pose proof (two_to_pos h). pose proof (two_to_real h).
    destruct (follow_first h node secret) as [Leaf ?]; [now rewrite <- E|].
    rewrite (span_ext _ _ _ (fun j => hit h (first_bits h secret) j * f j h)).
    - rewrite (span_hit _ _ _ (follow node (firstn h secret))) by (lia || (exists node; lia)).
      erewrite mean_ext by (intro; unfold reached; now rewrite Stop, Nat.sub_diag, firstn_O).
      rewrite mean_const by auto with law. simpl. field. lra.
    - intros j ?. unfold weighted. rewrite (Whole node h (node * two_to h)%Z j); easy || (red; lia).
  Qed.

  Lemma walk_law f h : forall node p, (h <= p)%nat ->
    (forall j, under node h j -> (0 <= j < two_to m)%Z /\ (L j <= h)%nat) ->
    mean (fair p) (reached f node h) =
    span (node * two_to h) (node * two_to h + two_to h) (weighted f) / IZR (two_to h).
  Proof.
    induction h; intros node p Long Below.
    - apply walk_stops; [|easy]. apply Nat.le_0_r, Below. red. rewrite two_to_0. lia.
    - assert (First : under node (S h) (node * two_to (S h)))
        by (red; pose proof (two_to_pos (S h)); lia).
      destruct (Below _ First) as [In Le]. destruct (le_lt_eq_dec _ _ Le) as [Lt|E].
      2: { apply walk_stops; [easy|]. intros [|]; cbn [tree_walk]; [easy|].
           now rewrite Labels, E, Nat.ltb_irrefl. }
      destruct p; [lia|].
      assert (Child : forall bit j, under (2 * node + Z.b2z bit) h j ->
                      (0 <= j < two_to m)%Z /\ (L j <= h)%nat).
      { intros bit j U. assert (J : under node (S h) j)
          by (unfold under in *; rewrite two_to_S; destruct bit; simpl Z.b2z in U; lia).
        pose proof (Below j J). pose proof (Whole _ _ _ _ J First). lia. }
      rewrite mean_fair_S, span_children, <- !(IHh _ p)
        by (lia || apply (Child false) || apply (Child true)).
      do 2 f_equal; apply mean_ext; intro; unfold reached; cbn [tree_walk];
        rewrite Labels, (proj2 (Nat.ltb_lt _ _) Lt), descend_is by easy;
        rewrite Nat.sub_succ_l, firstn_cons, <- app_comm_cons, follow_cons by apply tree_walk_le;
        easy.
  Qed.

  Lemma tree_law f p : (m <= p)%nat -> (forall j, (L j <= m)%nat) ->
    mean (fair p) (fun public => f (tree_encode level m public secret)) =
    span 0 (two_to m) (fun j =>
      hit (L j) (first_bits (L j) secret) j * f (pam_point (two_to m) j, L j)) / IZR (two_to m).
  Proof.
    intros. apply (walk_law (fun j k => f (pam_point (two_to m) j, k)) m 0%Z p); [easy|].
    unfold under. split; [lia|easy].
  Qed.
End Walk.

Lemma walk_one_level k m h : forall node public, (k <= h <= length public)%nat ->
  tree_walk (fun _ => k) m node h public = k.
Proof.
  induction h; intros node [|bit rest] L; cbn [tree_walk]; simpl in L; try lia.
  destruct (Nat.ltb_spec k (S h)); [apply IHh|]; lia.
Qed.

(** The cooperative encoder is a walk in a tree that has one level. *)
Lemma encode_at_law m k secret f p : (k <= m <= p)%nat -> (k <= length secret)%nat ->
  mean (fair p) (fun public => f (encode_at m k public secret)) =
  span 0 (two_to m) (fun j => hit k (first_bits k secret) j * f (pam_point (two_to m) j, k))
    / IZR (two_to m).
Proof.
  intros. rewrite <- (tree_law (fun _ => k) (fun _ => k) m secret) with (p := p) by easy.
  apply mean_ext_in. intros public ?%outcomes_fair. unfold tree_encode.
  now rewrite walk_one_level by lia.
Qed.

Lemma pam_length m : INR (length (pam (two_to m))) = IZR (two_to m).
Proof.
  pose proof (two_to_pos m). unfold pam.
  now rewrite map_length, seq_length, INR_IZR_INZ, Z2Nat.id by lia.
Qed.

Lemma pam_law m : is_law (uniform (pam (two_to m))).
Proof.
  apply is_law_uniform. intro E. pose proof (two_to_real m) as P.
  rewrite <- pam_length, E in P. simpl in P. lra.
Qed.
#[export] Hint Resolve pam_law : law.

Lemma mean_pam_points m f : mean (uniform (pam (two_to m))) f =
  span 0 (two_to m) (fun j => f (pam_point (two_to m) j)) / IZR (two_to m).
Proof.
  rewrite mean_uniform, pam_length. f_equal. unfold pam, span. rewrite sum_map, Z.sub_0_r.
  apply sum_ext. intro. now rewrite pam_point_is.
Qed.
