(** What the generated formulas mean, and words of bits: as numbers, under a pad, in a queue. *)
From Pncsec Require Export Spec ChainedLaws.
Import Chained.

Ltac by_cases :=
  repeat match goal with
  | |- context [(?a <=? ?b)%Z] => destruct (Z.leb_spec a b)
  | |- context [(?a <? ?b)%Z] => destruct (Z.ltb_spec a b)
  | |- context [(?a =? ?b)%Z] => destruct (Z.eqb_spec a b)
  end; cbn [andb]; try (Z.div_mod_to_equations; lia).

Section Formulas.
  Open Scope Z_scope.

  Lemma descend_is x b : descend x b = 2 * x + b.
  Proof. unfold descend. lia. Qed.
  Lemma pam_point_is m i : pam_point m i = 2 * i - (m - 1).
  Proof. unfold pam_point. lia. Qed.
  Lemma pam_index_undoes m i : pam_index m (pam_point m i) = i.
  Proof. rewrite pam_point_is. unfold pam_index. by_cases. Qed.
  Lemma fibre_position_is m i j : fibre_position m i j = Z.min i (m - 1 - j).
  Proof. unfold fibre_position. by_cases. Qed.
  Lemma join_positions_is p d size : join_positions p d size = p * size + d.
  Proof. unfold join_positions. lia. Qed.
  Lemma in_part_is size p w :
    in_part size p w = ((size / w) mod 2 =? 1) && (p / w =? size / w - 1).
  Proof. unfold in_part. generalize (size / w), (p / w). intros. by_cases. Qed.
  Lemma alice_share_is k turn : alice_share k turn = (k + turn mod 2) / 2.
  Proof. unfold alice_share. by_cases. Qed.
  Lemma pad_bit_is b k : (pad_bit (Z.b2z b) (Z.b2z k) =? 1) = xorb b k.
  Proof. now destruct b, k. Qed.
End Formulas.

Notation two_to n := (2 ^ Z.of_nat n)%Z.

Lemma two_to_pos n : (0 < two_to n)%Z.
Proof. apply Z.pow_pos_nonneg; lia. Qed.
Lemma two_to_S n : two_to (S n) = (2 * two_to n)%Z.
Proof. rewrite Nat2Z.inj_succ, Z.pow_succ_r; lia. Qed.
Lemma two_to_R n : IZR (two_to n) = 2 ^ n.
Proof. now rewrite pow_IZR. Qed.

Lemma number_cons b w : number (b :: w) = (Z.b2z b * two_to (length w) + number w)%Z.
Proof.
  unfold number.
  induction w using rev_ind; [cbn [fold_left length]; rewrite descend_is; simpl; lia |].
  rewrite app_comm_cons, !fold_left_app, IHw, app_length, Nat.add_1_r, two_to_S.
  cbn [fold_left]. rewrite !descend_is. lia.
Qed.
Lemma number_range w : (0 <= number w < two_to (length w))%Z.
Proof.
  induction w; [now cbv |]. rewrite number_cons. cbn [length]. rewrite two_to_S.
  destruct a; cbn [Z.b2z]; lia.
Qed.
Lemma digits_length n x : length (digits n x) = n.
Proof. induction n; simpl; auto. Qed.
Lemma digits_number w : forall q, digits (length w) (q * two_to (length w) + number w) = w.
Proof.
  induction w as [| b w IH]; intros q; [easy |]. cbn [length digits].
  replace (_ + _)%Z with ((2 * q + Z.b2z b) * two_to (length w) + number w)%Z
    by (rewrite number_cons, two_to_S; lia).
  rewrite IH. f_equal. pose proof (number_range w). apply Z.b2z_inj.
  rewrite Z.testbit_spec', Z.div_add_l, Z.div_small by lia. destruct b; cbn [Z.b2z]; by_cases.
Qed.

Lemma mean_fair_ext n f g : (forall w, length w = n -> f w = g w) ->
  mean (fair n) f = mean (fair n) g.
Proof. intros H. apply mean_ext_in. intros w I%outcomes_fair. auto. Qed.
Lemma mean_fair_const n f c : (forall w, length w = n -> f w = c) -> mean (fair n) f = c.
Proof. intros E. rewrite (mean_fair_ext _ _ _ E). apply mean_const, is_law_fair. Qed.

Lemma mean_number n : forall g, mean (fair n) (fun w => g (number w)) = mean (below (two_to n)) g.
Proof.
  induction n; intros g; [rewrite mean_fair_0, mean_below by easy; unfold number; simpl; lra |].
  rewrite mean_fair_S, two_to_S, mean_below_mul, mean_below by (easy || apply two_to_pos).
  change (range 2) with [0; 1]%Z. rewrite !sum_cons, sum_nil, Rplus_0_r, <- !IHn.
  do 2 f_equal; apply mean_fair_ext; intros w <-; now rewrite number_cons.
Qed.
Lemma sum_digits n q h :
  sum (range (two_to n)) (fun x => h (digits n (q * two_to n + x))) = 2 ^ n * mean (fair n) h.
Proof.
  rewrite (mean_fair_ext n h (fun w => h (digits n (q * two_to n + number w))))
    by (intros w <-; now rewrite digits_number).
  rewrite (mean_number n (fun x => h (digits n (q * two_to n + x)))).
  rewrite mean_below, two_to_R by apply two_to_pos. field. apply pow_nonzero. lra.
Qed.

Lemma firstn_front {A} n (u v : list A) : length u = n -> firstn n (u ++ v) = u.
Proof. intros <-. induction u; simpl; congruence. Qed.
Lemma skipn_front {A} n (u v : list A) : length u = n -> skipn n (u ++ v) = v.
Proof. intros <-. now induction u. Qed.
Lemma take_length n : forall q, length (take n q) = n.
Proof. induction n; simpl; auto. Qed.
Lemma take_front n u v : length u = n -> take n (u ++ v) = u.
Proof. intros <-. induction u; simpl; congruence. Qed.
Lemma take_all n u : length u = n -> take n u = u.
Proof. intros <-. induction u; simpl; congruence. Qed.
Lemma take_add n m : forall q, take (n + m) q = take n q ++ take m (skipn n q).
Proof. induction n; intros [| b q]; simpl; now rewrite ?IHn, ?skipn_nil. Qed.

Lemma mean_fair_split m N f : (m <= N)%nat ->
  mean (fair N) f = mean (fair m) (fun u => mean (fair (N - m)) (fun v => f (u ++ v))).
Proof. intros B. rewrite <- mean_fair_app. do 2 f_equal. lia. Qed.
Lemma splits_fair m N : (m <= N)%nat -> splits (fair N) (take m) (skipn m) (fair m) (fair (N - m)).
Proof.
  intros B g. rewrite (mean_fair_split m N _ B).
  apply mean_fair_ext. intros u U. apply mean_ext. intros. now rewrite take_front, skipn_front.
Qed.

Lemma padded_cons b w k p : padded (b :: w) (k :: p) = xorb b k :: padded w p.
Proof. now rewrite <- pad_bit_is. Qed.
Lemma padded_length w p : length w = length p -> length (padded w p) = length p.
Proof. intros E. unfold padded, zip. rewrite map_length, combine_length. lia. Qed.
Lemma padded_comm w : forall p, padded w p = padded p w.
Proof. induction w; intros [| k p]; try easy. now rewrite !padded_cons, IHw, xorb_comm. Qed.
Lemma padded_twice w : forall p, length w = length p -> padded (padded w p) p = w.
Proof.
  induction w; intros [| k p] [=]; [easy |]. rewrite !padded_cons, IHw by easy. now destruct a, k.
Qed.
Lemma one_time_pad n w h : length w = n ->
  mean (fair n) (fun p => h (padded w p)) = mean (fair n) h.
Proof.
  intros <-. revert h.
  induction w as [| b w IH]; intros h; cbn [length]; [now rewrite !mean_fair_0 |].
  rewrite !mean_fair_S. setoid_rewrite padded_cons.
  rewrite (IH (fun v => h (xorb b false :: v))), (IH (fun v => h (xorb b true :: v))).
  destruct b; simpl; lra.
Qed.

Lemma cut_length {A} m n : forall w : list A, length (cut m n w) = n.
Proof. induction n; simpl; auto. Qed.
Lemma concat_cut {A} m n : forall w : list A, length w = (n * m)%nat -> concat (cut m n w) = w.
Proof.
  induction n; intros w E; [now destruct w |]. cbn [cut concat].
  rewrite IHn by (rewrite skipn_length; lia). apply firstn_skipn.
Qed.

Lemma digits_undo w : digits (length w) (number w) = w.
Proof. exact (digits_number w 0). Qed.
Lemma number_injective v w : length v = length w -> number v = number w -> v = w.
Proof. intros E N. now rewrite <- (digits_undo v), E, N, digits_undo. Qed.
