(** Bases of complex null spaces, by Gaussian elimination of one equation at a time. *)
From Coq Require Export Classical.
From Pncsec Require Export ComplexField.
Export Mimo.

Lemma csum_ext n f g : (forall j, below n j -> f j = g j) -> csum n f = csum n g.
Proof. unfold below. induction n; simpl; intros E; [| rewrite IHn, E]; auto. Qed.

Lemma csum_zero n f : (forall j, below n j -> f j = c0) -> csum n f = c0.
Proof. unfold below. induction n; simpl; intros E; [| rewrite IHn, E]; auto. ring. Qed.

Lemma csum_add n f g : csum n (fun j => cadd (f j) (g j)) = cadd (csum n f) (csum n g).
Proof. induction n; simpl; [| rewrite IHn]; ring. Qed.

Lemma csum_scale n a f : csum n (fun j => cmul a (f j)) = cmul a (csum n f).
Proof. induction n; simpl; [| rewrite IHn]; ring. Qed.

Lemma csum_split m n f : csum (m + n) f = cadd (csum m f) (csum n (fun j => f (m + j)%nat)).
Proof. induction n; rewrite ?Nat.add_0_r, ?Nat.add_succ_r; simpl; [| rewrite IHn]; ring. Qed.

Lemma csum_one n f p : below n p -> (forall j, below n j -> j <> p -> f j = c0) -> csum n f = f p.
Proof.
  unfold below. induction n; intros P Z; [lia |]. simpl. destruct (Nat.eq_dec p n) as [-> |].
  - rewrite csum_zero; [ring |]. unfold below. intros. apply Z; lia.
  - rewrite IHn, (Z n); auto; [ring | lia].
Qed.

(** The indices below n + 1 without p, numbered from 0. *)
Definition skip p j := if (j <? p)%nat then j else S j.
Definition insert p (a : C) c j :=
  if (j =? p)%nat then a else c (if (j <? p)%nat then j else pred j).

Lemma insert_at p a c : insert p a c p = a.
Proof. unfold insert. now rewrite Nat.eqb_refl. Qed.

Lemma insert_skip p a c j : insert p a c (skip p j) = c j.
Proof.
  unfold insert, skip. destruct (Nat.ltb_spec j p).
  - destruct (Nat.eqb_spec j p), (Nat.ltb_spec j p); auto; lia.
  - destruct (Nat.eqb_spec (S j) p), (Nat.ltb_spec (S j) p); auto; lia.
Qed.

Lemma csum_skip n p f : (p <= n)%nat -> csum (S n) f = cadd (csum n (fun j => f (skip p j))) (f p).
Proof.
  induction 1 as [| n ? IH].
  - simpl. f_equal. apply csum_ext. unfold below, skip. now intros j ->%Nat.ltb_lt.
  - change (csum (S (S n)) f) with (cadd (csum (S n) f) (f (S n))). rewrite IH. simpl.
    unfold skip at 3. destruct (Nat.ltb_spec n p); [lia | ring].
Qed.

Definition unit_vector (p j : nat) := if (j =? p)%nat then c1 else c0.

Lemma combination_unit {I} n p (v : nat -> I -> C) i :
  below n p -> combination n (unit_vector p) v i = v p i.
Proof.
  intros P. unfold combination, unit_vector. rewrite (csum_one _ _ p P), ?Nat.eqb_refl; [ring |].
  intros j _ ->%Nat.eqb_neq. ring.
Qed.

Lemma combination_ext {I} n c c' (v : nat -> I -> C) i :
  (forall j, below n j -> c j = c' j) -> combination n c v i = combination n c' v i.
Proof. intros E. apply csum_ext. now intros j ->%E. Qed.

Lemma combination_zero {I} n c (v : nat -> I -> C) i :
  (forall j, below n j -> c j = c0) -> combination n c v i = c0.
Proof. intros E. apply csum_zero. intros j ->%E. ring. Qed.

(** Matrix products associate. *)
Lemma combination_twice {I} m n c u (v : nat -> I -> C) i :
  combination n (combination m c u) v i = combination m c (fun j => combination n (u j) v) i.
Proof.
  unfold combination. induction m; simpl; [apply csum_zero; intros; ring |].
  rewrite <- IHm, <- csum_scale, <- csum_add. apply csum_ext. intros. ring.
Qed.

Lemma basis_member {I} (entries : I -> Prop) S n v p :
  is_basis entries S n v -> below n p -> S (v p).
Proof. intros [_ B] P. apply B. exists (unit_vector p). intros. now rewrite combination_unit. Qed.

Lemma independent_nonzero {I} (entries : I -> Prop) n v p :
  linearly_independent entries n v -> below n p -> exists i, entries i /\ v p i <> c0.
Proof.
  intros Free P. apply NNPP. intros None. apply (F_1_neq_0 complex_field).
  rewrite <- (Free (unit_vector p)) with p; [unfold unit_vector; now rewrite Nat.eqb_refl | | easy].
  intros i E. rewrite combination_unit by easy. apply NNPP. eauto.
Qed.

Lemma basis_iff {I} (entries : I -> Prop) (S T : (I -> C) -> Prop) n v :
  (forall x, S x <-> T x) -> is_basis entries S n v -> is_basis entries T n v.
Proof. intros E [Free Span]. split; auto. intros x. now rewrite <- E. Qed.

Section NullSpace.
  Context (n : nat) (A : nat -> nat -> C).
  Definition solves m x := forall i, below m i -> combination n x A i = c0.

  Lemma solves_next m x : solves (S m) x <-> solves m x /\ combination n x A m = c0.
  Proof.
    unfold solves, below. split; [auto |]. intros [Old New] i ?.
    destruct (Nat.eq_dec i m) as [-> |]; [easy | apply Old; lia].
  Qed.

  Lemma row_of_span k c v x m : (forall i, below n i -> x i = combination k c v i) ->
    combination n x A m = csum k (fun j => cmul (c j) (combination n (v j) A m)).
  Proof. intros E. now rewrite (combination_ext _ _ _ _ _ E), combination_twice. Qed.

  (** Equation m is not zero on the pivot v p. Subtract multiples of it from the others. *)
  Lemma eliminate m k v p : is_basis (below n) (solves m) (S k) v -> (p <= k)%nat ->
    combination n (v p) A m <> c0 -> exists u, is_basis (below n) (solves (S m)) k u.
  Proof.
    intros [Free Span] P Pivot. set (f j := combination n (v j) A m). change (f p <> c0) in Pivot.
    set (u j i := csub (v (skip p j) i) (cmul (cdiv (f (skip p j)) (f p)) (v p i))).
    set (rest c := csum k (fun j => cmul (c j) (f (skip p j)))).
    set (lift c := insert p (copp (cdiv (rest c) (f p))) c).
    assert (Split : forall c i, combination k c u i =
      csub (combination k c (fun j => v (skip p j)) i) (cmul (cdiv (rest c) (f p)) (v p i))).
    { intros c i. unfold combination, rest, u. clear -Pivot.
      induction k as [| k IH]; simpl; [| rewrite IH]; now field. }
    assert (Lift : forall c i, combination k c u i = combination (S k) (lift c) v i).
    { intros c i. rewrite Split. unfold combination, lift.
      rewrite (csum_skip k p), insert_at by easy.
      symmetry. erewrite csum_ext by (intros; now rewrite insert_skip). ring. }
    exists u. split.
    - intros c Zero j J. rewrite <- (insert_skip p (copp (cdiv (rest c) (f p))) c j).
      apply (Free (lift c)); [intros; rewrite <- Lift; auto |].
      unfold below, skip in *. destruct (j <? p)%nat; lia.
    - intros x. rewrite solves_next, Span. split.
      + intros [[c E] Zero]. rewrite (row_of_span _ _ _ _ _ E), (csum_skip k p) in Zero by easy.
        exists (fun j => c (skip p j)). intros i ->%E. rewrite Split.
        change (cadd (rest (fun j => c (skip p j))) (cmul (c p) (f p)) = c0) in Zero.
        replace (rest _) with (csub c0 (cmul (c p) (f p))) by (rewrite <- Zero; ring).
        unfold combination. rewrite (csum_skip k p) by easy. now field.
      + intros [c E]. setoid_rewrite Lift in E. split; [now exists (lift c) |].
        rewrite (row_of_span _ _ _ _ _ E), (csum_skip k p) by easy. unfold lift. rewrite insert_at.
        erewrite csum_ext by (intros; now rewrite insert_skip).
        change (cadd (rest c) (cmul (copp (cdiv (rest c) (f p))) (f p)) = c0). now field.
  Qed.

  (** Each equation costs at most one dimension, and exactly one if A is onto. *)
  Lemma null_space m : exists k v, is_basis (below n) (solves m) k v /\ (n <= k + m)%nat /\
    ((forall y, in_span (below m) n A y) -> k + m = n)%nat.
  Proof.
    induction m as [| m (k & v & Basis & Least & Exact)].
    - exists n, unit_vector. split; [| lia].
      assert (Same : forall c i, below n i -> combination n c unit_vector i = c i).
      { intros c i B. unfold combination, unit_vector.
        rewrite (csum_one _ _ i B), ?Nat.eqb_refl; [ring |].
        intros j _ ->%not_eq_sym%Nat.eqb_neq. ring. }
      split; [intros c Zero j J; rewrite <- Same; auto |].
      intros x. split; [| easy]. exists x. intros. now rewrite Same.
    - destruct (classic (exists p, below k p /\ combination n (v p) A m <> c0))
        as [(p & P & Pivot) | None]; unfold below in * |- .
      + destruct k as [| k]; [lia |]. destruct (eliminate m k v p) as [u U]; auto; [lia |].
        exists k, u. split; [easy |]. split; [lia |]. intros Onto. rewrite <- Exact; [lia |].
        intros y. destruct (Onto y) as [c E]. exists c. intros. apply E. red. lia.
      + assert (Idle : forall x, solves m x -> combination n x A m = c0).
        { intros x [c E]%Basis. rewrite (row_of_span _ _ _ _ _ E). apply csum_zero. intros j J.
          replace (combination n (v j) A m) with c0; [ring | apply NNPP; eauto]. }
        exists k, v. split; [| split; [lia |]].
        * revert Basis. apply basis_iff. intros x. rewrite solves_next. intuition.
        * intros Onto. destruct (Onto (unit_vector m)) as [x E], (F_1_neq_0 complex_field).
          unfold unit_vector, below in E. rewrite <- (Idle x).
          -- rewrite <- E, Nat.eqb_refl; auto.
          -- intros i B. red in B. rewrite <- E by lia. destruct (Nat.eqb_spec i m); [lia | easy].
  Qed.

  Lemma few_independent m : linearly_independent (below m) n A -> (n <= m)%nat.
  Proof.
    intros Free. destruct (null_space m) as ([| k] & v & Basis & ? & _); [easy |].
    destruct (independent_nonzero _ _ _ O (proj1 Basis)) as (i & B & []); [red; lia |].
    apply (Free (v O)); auto. apply (basis_member _ _ _ _ O Basis). red. lia.
  Qed.
End NullSpace.

Lemma finite_choice {A} (a : A) (P : nat -> A -> Prop) n :
  (forall j, below n j -> exists x, P j x) -> exists f, forall j, below n j -> P j (f j).
Proof.
  unfold below. induction n as [| n IH]; intros Each; [now exists (fun _ => a) |].
  destruct IH as [f F]; auto. destruct (Each n) as [x X]; auto.
  exists (fun j => if (j =? n)%nat then x else f j). intros j J.
  destruct (Nat.eqb_spec j n) as [-> |]; [easy | apply F; lia].
Qed.

(** Steinitz: no independent family is longer than a basis. *)
Lemma basis_dimension {I} (entries : I -> Prop) S n v :
  is_basis entries S n v -> has_dimension entries S n.
Proof.
  intros Basis. split; [now exists v |]. intros m u Inside Free.
  destruct (finite_choice (fun _ => c0)
    (fun j c => forall i, entries i -> u j i = combination n c v i) m) as [A Coordinates].
  { intros j J%Inside. now apply Basis. }
  apply (few_independent m A). intros c Zero. apply Free. intros i E.
  rewrite <- (combination_zero n _ v i Zero), combination_twice.
  apply csum_ext. intros j J. now rewrite Coordinates.
Qed.
