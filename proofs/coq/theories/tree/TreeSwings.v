(** How far the total weight of an interval of labels can move with the secret queue.

    Any 2^k consecutive labels of level k hold each k-bit word once, so their total is fixed.
    Only the runs that the interval's ends cut can move it, each by at most 2^k. *)
From Pncsec Require Export TreeWalk.

Lemma span_periods k u lo c : (0 <= c)%Z ->
  span lo (lo + c * two_to k) (hit k u) = IZR c * IZR (two_to k).
Proof.
  pose proof (two_to_pos k). revert c. apply upwards.
  - rewrite Z.add_0_r, span_nil. lra.
  - intros c ? E. rewrite Z.mul_succ_l, Z.add_assoc, (span_split lo (lo + c * two_to k)) by nia.
    rewrite E, span_period, succ_IZR. lra.
Qed.

Lemma span_hit_grows k u lo mid hi : (lo <= mid <= hi)%Z ->
  span lo mid (hit k u) <= span lo hi (hit k u).
Proof.
  intro. rewrite (span_split lo mid hi) by easy.
  enough (0 <= span mid hi (hit k u)) by lra. apply sum_nonneg. intros. apply hit_nonneg.
Qed.

Section Swings.
  Context (a : nat) (size extra : Z).
  Let level := rank a size extra.

  (** [u k] is the word that the queue offers to level k. *)
  Definition tally (u : nat -> Z) lo hi := span lo hi (fun j => hit (level j) (u (level j)) j).
  Definition swing lo hi (by_at_most : Z) :=
    exists base, forall u, base <= tally u lo hi <= base + IZR by_at_most.

  Lemma swing_join lo mid hi x y z : swing lo mid x -> swing mid hi y ->
    (lo <= mid <= hi)%Z -> (x + y <= z)%Z -> swing lo hi z.
  Proof.
    intros [p X] [q Y] ? Z%IZR_le. rewrite plus_IZR in Z. exists (p + q). intro u.
    specialize (X u). specialize (Y u). unfold tally in *. rewrite (span_split lo mid hi) by easy.
    lra.
  Qed.

  Lemma swing_rest lo mid hi x y z : swing lo mid x -> swing lo hi y ->
    (lo <= mid <= hi)%Z -> (x + y <= z)%Z -> swing mid hi z.
  Proof.
    intros [p X] [q Y] ? Z%IZR_le. rewrite plus_IZR in Z. exists (q - p - IZR x). intro u.
    specialize (X u). specialize (Y u). unfold tally in *.
    rewrite (span_split lo mid hi) in Y by easy. lra.
  Qed.

  Lemma swing_mirror lo hi lo' hi' x : swing lo' hi' x ->
    (lo <= hi /\ lo' = size - hi /\ hi' = size - lo)%Z -> swing lo hi x.
  Proof.
    intros [p X] (? & -> & ->). exists p. intro u. specialize (X (fun k => size - 1 - u k)%Z).
    unfold tally in *. rewrite (span_mirror size) by easy. erewrite span_ext; [exact X|].
    intros j _. unfold level. rewrite rank_mirror. apply hit_same. right. exists 0%Z. lia.
  Qed.

  Definition all_on k lo hi := (lo <= hi)%Z /\
    forall j, (lo <= j < hi)%Z -> on_level a (Z.min j (size - 1 - j) + extra) k.

  Lemma tally_on k lo hi u : all_on k lo hi -> tally u lo hi = span lo hi (hit k (u k)).
  Proof.
    intros [_ On]. apply span_ext. intros. unfold level, rank.
    now rewrite (level_at_is _ _ k) by auto.
  Qed.

  Lemma swing_whole k c lo hi : all_on k lo hi -> (hi = lo + c * two_to k)%Z -> swing lo hi 0.
  Proof.
    intros On ->. exists (IZR c * IZR (two_to k)). intro u. pose proof (two_to_pos k).
    rewrite (tally_on k), span_periods; [lra|destruct On; nia|easy].
  Qed.

  Lemma swing_cut k lo hi : all_on k lo hi -> swing lo hi (two_to k).
  Proof.
    intro On. pose proof (two_to_pos k). pose proof (proj1 On). set (c := ((hi - lo) / two_to k)%Z).
    assert (0 <= c)%Z by (apply Z.div_pos; lia).
    assert (lo <= lo + c * two_to k <= hi /\ hi <= lo + Z.succ c * two_to k)%Z
      by (unfold c in *; Z.div_mod_to_equations; nia).
    exists (IZR c * IZR (two_to k)). intro u. rewrite (tally_on k) by easy.
    replace (_ + IZR (two_to k)) with (IZR (Z.succ c) * IZR (two_to k)) by (rewrite succ_IZR; lra).
    rewrite <- !(span_periods k (u k) lo) by lia. split; apply span_hit_grows; lia.
  Qed.

  Context (Extra : (0 <= extra <= 1)%Z).

  Lemma lower_levels k : (k <= a)%nat -> (2 * (two_to k - extra) <= size)%Z ->
    swing 0 (two_to k - extra) 0.
  Proof.
    induction k; rewrite ?two_to_S; intros.
    - apply (swing_whole 0 (1 - extra)); unfold all_on, on_level; rewrite two_to_0; split || lia;
        lia.
    - pose proof (two_to_pos k). apply (swing_join 0 (two_to k - extra) _ 0 0); try lia.
      + apply IHk; lia.
      + apply (swing_whole k 1); [split; unfold on_level|]; lia.
  Qed.

  Lemma swing_up_to k n : (k <= a)%nat -> (two_to k - extra <= n <= size - two_to k + extra)%Z ->
    k = a \/ (n + extra <= 2 * two_to k)%Z -> swing 0 n (two_to k).
  Proof.
    intros. pose proof (two_to_pos k).
    apply (swing_join 0 (two_to k - extra) _ 0 (two_to k)); try lia.
    - apply lower_levels; lia.
    - apply swing_cut. split; unfold on_level; lia.
  Qed.

  Lemma swing_prefix m n : (0 <= 2 * n <= size)%Z -> (n + extra <= two_to m)%Z ->
    exists x, swing 0 n x /\ (0 <= x <= n /\ 2 * x <= two_to m)%Z.
  Proof.
    intros. destruct (Z_le_gt_dec (n + extra) 2).
    - exists 0%Z. split; [|lia].
      apply (swing_whole 0 n); [split; unfold on_level|]; rewrite ?two_to_0; lia.
    - pose proof (level_at_on a (n - 1 + extra)) as On. set (k := level_at _ _) in On.
      pose proof (two_to_compare k m). assert (k = 0%nat -> two_to k = 1%Z) by now intros ->.
      red in On. exists (two_to k). split; [apply swing_up_to|]; lia.
  Qed.
End Swings.
