(** The generated levels in closed form: the logarithm of a label's distance from the nearer end. *)
From Coq Require Import ZifyBool.
From Pncsec Require Export Spans.
Local Open Scope Z_scope.

Lemma pam_point_is size j : pam_point size j = 2 * j - (size - 1).
Proof. unfold pam_point. lia. Qed.

Lemma descend_is node bit : descend node bit = 2 * node + bit.
Proof. unfold descend. lia. Qed.

Lemma pow2_is k : pow2 (Z.of_nat k) = two_to k.
Proof. now destruct k. Qed.

Definition level_at (a : nat) (distance : Z) := Nat.min a (Z.to_nat (Z.log2 distance)).

(** The level of label j. [extra] is 0 for the tree encoders, and 1 with cooperation. *)
Definition rank (a : nat) (size extra j : Z) := level_at a (Z.min j (size - 1 - j) + extra).

Definition on_level (a : nat) (d : Z) (k : nat) :=
  (k <= a)%nat /\ (k = 0%nat \/ two_to k <= d) /\ (k = a \/ d < 2 * two_to k).

Lemma level_at_on a d : on_level a d (level_at a d).
Proof.
  unfold on_level, level_at. set (k := Z.to_nat (Z.log2 d)).
  assert ((k = 0%nat \/ two_to k <= d) /\ d < 2 * two_to k).
  { destruct (Z_lt_le_dec 0 d) as [P|]; unfold k.
    - unfold two_to. rewrite Z2Nat.id, <- Z.pow_succ_r by apply Z.log2_nonneg.
      apply Z.log2_spec in P. lia.
    - rewrite Z.log2_nonpos by easy. simpl. lia. }
  pose proof (two_to_compare k a). destruct (Nat.min_spec a k) as [[? ->]|[? ->]]; lia.
Qed.

Lemma level_at_is a d k : on_level a d k -> level_at a d = k.
Proof.
  pose proof (level_at_on a d). pose proof (two_to_compare k (level_at a d)).
  unfold on_level in *. lia.
Qed.

Lemma rank_le a size extra j : (rank a size extra j <= a)%nat.
Proof. apply level_at_on. Qed.

Lemma rank_mirror a size extra j : rank a size extra (size - 1 - j) = rank a size extra j.
Proof. unfold rank. f_equal. lia. Qed.

Lemma highest_level_is a holds d :
  (forall k, (k <= a)%nat -> holds (Z.of_nat k) = true <-> on_level a d k) ->
  highest_level a holds = level_at a d.
Proof.
  intro E. unfold highest_level. destruct find as [k|] eqn:F.
  - apply find_some in F as [I%in_rev%in_seq F]. symmetry. apply level_at_is, E; [lia|easy].
  - pose proof (level_at_on a d) as O. pose proof (proj1 O) as Le. apply E in O; [|easy].
    rewrite (find_none _ _ F (level_at a d)) in O; [easy|]. rewrite <- in_rev, in_seq. lia.
Qed.

Local Ltac by_cases :=
  rewrite ?pam_point_is, ?pow2_is; unfold on_level;
  repeat match goal with |- context [if ?c then _ else _] =>
    lazymatch c with context [if _ then _ else _] => fail | _ => destruct c eqn:? end end;
  Z.div_mod_to_equations; lia.

Lemma alice_level_is a j : (1 <= a)%nat -> 0 <= j < two_to a ->
  alice_level a (pam_point (two_to a) j) = rank a (two_to a) 0 j.
Proof.
  intros. apply highest_level_is. intros k ?. unfold in_level_alice.
  destruct a as [|a]; [lia|]. pose proof (two_to_compare k a). rewrite two_to_S in *.
  assert (k = 0%nat -> two_to k = 1) by now intros ->. by_cases.
Qed.

Lemma bob_level_is a b j : (1 <= a < b)%nat -> 0 <= j < two_to b ->
  bob_level a b (pam_point (two_to b) j) = rank a (two_to b) 0 j.
Proof.
  intros. apply highest_level_is. intros k ?. unfold in_level_bob.
  pose proof (two_to_compare k a). pose proof (two_to_lt a b).
  assert (k = 0%nat -> two_to k = 1) by now intros ->. by_cases.
Qed.

Lemma coop_level_is a b j : (1 <= a < b)%nat -> 0 <= j < two_to b ->
  coop_level a b (pam_point (two_to b) j) = rank a (two_to b) 1 j.
Proof.
  intros. apply highest_level_is. intros k ?. unfold in_level_coop.
  pose proof (two_to_compare k a). pose proof (two_to_lt a b).
  assert (k = 0%nat -> two_to k = 1) by now intros ->. by_cases.
Qed.

(** The leaves under a node of height k. *)
Definition under (node : Z) (k : nat) (j : Z) := node * two_to k <= j < node * two_to k + two_to k.
Definition whole_subtrees (level : Z -> nat) :=
  forall node k i j, under node k i -> under node k j -> level i = k -> level j = k.

Lemma rank_subtrees a m : (a <= m)%nat -> whole_subtrees (rank a (two_to m) 0).
Proof.
  intros ? node k i j I J E. apply level_at_is.
  assert (O := level_at_on a (Z.min i (two_to m - 1 - i) + 0)). fold (rank a (two_to m) 0 i) in O.
  rewrite E in O. unfold on_level, under in *.
  destruct (two_to_divide k m) as [blocks M]; [lia|]. pose proof (two_to_pos k).
  assert (Side : forall edge, node * two_to k + two_to k <= edge * two_to k \/
                              edge * two_to k <= node * two_to k)
    by (intro edge; destruct (Z_lt_le_dec node edge); [left|right]; clear - H0 l; nia).
  pose proof (Side 1). pose proof (Side 2).
  pose proof (Side (blocks - 1)). pose proof (Side (blocks - 2)). clear Side. lia.
Qed.

Local Open Scope R_scope.

Lemma level_total_to_power a k : (k <= a)%nat ->
  span 0 (two_to k) (fun d => INR (level_at a d)) = (INR k - 2) * IZR (two_to k) + 2.
Proof.
  induction k; intro.
  - rewrite (span_one 0 : forall f, span 0 (two_to 0) f = _), two_to_0.
    unfold level_at. rewrite Nat.min_0_r. simpl. lra.
  - pose proof (two_to_pos k). rewrite two_to_S, (span_split 0 (two_to k)), IHk by lia.
    rewrite (span_const _ _ _ (INR k)), S_INR, minus_IZR, mult_IZR; [lra|lia|].
    intros. f_equal. apply level_at_is. unfold on_level. lia.
Qed.

Lemma level_total a n : (two_to a <= n)%Z ->
  span 0 n (fun d => INR (level_at a d)) = INR a * IZR n - 2 * IZR (two_to a) + 2.
Proof.
  intro. pose proof (two_to_pos a). rewrite (span_split 0 (two_to a)), level_total_to_power by lia.
  rewrite (span_const _ _ _ (INR a)), minus_IZR; [lra|lia|].
  intros. f_equal. apply level_at_is. unfold on_level. lia.
Qed.

Lemma rank_total a half extra : (0 <= half)%Z -> (0 <= extra <= 1)%Z ->
  span 0 (2 * half) (fun j => INR (rank a (2 * half) extra j)) =
  2 * span 0 (half + extra) (fun d => INR (level_at a d)).
Proof.
  intros. rewrite (span_split 0 half), (span_mirror (2 * half) half) by lia.
  rewrite (span_split 0 extra (half + extra)), (span_zero 0 extra), Rplus_0_l,
    (double (span _ _ _));
    [f_equal; symmetry; apply (span_shift extra); try lia; intros; unfold rank; do 2 f_equal;
      lia| |lia].
  intros. rewrite (level_at_is _ _ 0); [easy|]. unfold on_level. rewrite two_to_0. lia.
Qed.
