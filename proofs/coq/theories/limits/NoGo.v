(** A real sum hides nothing that the symbol shows. A sum in a finite group hides everything. *)
From Pncsec Require Export Vectors.

(** The law of f(A, B), for independent A and B. *)
Lemma mean_independent {W A B} `{Discrete A} `{Discrete B} (P : law W) (X : W -> A) (Y : W -> B) f :
  independent P X Y -> mean P (fun w => f (X w) (Y w)) =
    sum (values P X) (fun x => Pr P X x * mean P (fun w => f x (Y w))).
Proof.
  intros I.
  etransitivity; [apply (mean_by_value P (X & Y) (list_prod (values P X) (values P Y))
                           (fun p => f (fst p) (snd p))); auto with law |].
  rewrite sum_prod. apply sum_ext. intros x.
  rewrite (mean_by_value P Y _ _ (values_cover P Y)), <- sum_scal_l. apply sum_ext. intros y.
  rewrite I. simpl. lra.
Qed.

Lemma Pr_nonzero {W A} `{Discrete A} (P : law W) (L : is_law P) (X : W -> A) x :
  Pr P X x <> 0 -> In x (values P X) /\ exists w, possible P w /\ X w = x.
Proof.
  intros N. destruct (Pr_zero_or_possible P L X x) as [| (w & I & <-)]; [tauto |].
  split; eauto. now apply values_cover, possible_outcome.
Qed.

Theorem no_go_holds : no_go.
Proof.
  intros W T DT P S XA XB d L Len I Hidden. rewrite surely_possible in Len.
  apply independent_MI in Hidden; auto. apply independent_MI; auto. intros x s.
  set (excess x := Pr P (XA & S) (x, s) - Pr P XA x * Pr P S s).
  set (centred t := (if eq_dec t s then 1 else 0) - Pr P S s).
  assert (Centre : forall V v, Pr P (V & S) (v, s) - Pr P V v * Pr P S s =
                     mean P (fun w => (if eq_dec (V w : vector) v then 1 else 0) * centred (S w))).
  { intros. rewrite Pr_both. unfold Pr at 1. rewrite <- mean_scal_r, <- mean_minus.
    apply mean_ext. intros. unfold centred. lra. }
  assert (Vanish : forall z x, Pr P XB z = 0 \/ excess x = 0).
  { apply (no_zero_divisors _ _ (values P XB) (values P XA) d); try apply NoDup_nodup.
    - intros z (J & w & Iw & <-)%Pr_nonzero; auto. split; auto. now apply Len.
    - intros a N. destruct (Pr_nonzero P L XA a) as (J & w & Iw & <-);
        [| split; auto; now apply Len].
      intros Z. apply N. unfold excess. pose proof (Pr_nonneg P L (XA & S) (a, s)).
      assert (Pr P (XA & S) (a, s) <= Pr P XA a) by (apply Pr_le; auto; unfold both; congruence).
      rewrite Z in *. lra.
    - intros y. pose proof (Centre (superposed XA XB) y) as E. rewrite Hidden in E.
      pose proof (mean_independent P XB (XA & S)
        (fun z p => (if eq_dec (vector_sum (fst p) z) y then 1 else 0) * centred (snd p)) I) as M.
      unfold superposed in E. simpl in M. rewrite M in E. rewrite Rminus_diag_eq in E by auto.
      etransitivity; [| symmetry; exact E]. apply sum_ext. intros z.
      unfold mean. rewrite (sum_group (fun e => XA (fst e)) (values P XA)), <- sum_scal_l;
        [| apply NoDup_nodup | intros; now apply values_cover, in_map].
      apply sum_ext. intros a. unfold excess. rewrite Centre, vector_sum_comm.
      destruct (eq_dec (vector_sum a z) y) as [Y | Y].
      + f_equal. apply sum_ext. intros e.
        destruct (eq_dec (XA _) a) as [-> |]; [destruct eq_dec; tauto |]; lra.
      + rewrite sum_zero; [lra |]. intros e _.
        destruct (eq_dec (XA _) a) as [-> |]; [destruct eq_dec; [tauto |] |]; lra. }
  destruct (Req_dec (excess x) 0) as [E | N]; [unfold excess in E; lra |].
  pose proof (Pr_total P L XB _ (values_cover P XB)) as One. rewrite sum_zero in One; [lra |].
  intros z _. now destruct (Vanish z x).
Qed.

Theorem no_go_many_users_holds : no_go_many_users.
Proof.
  intros W T DT P S X partners d L Len I Hidden. rewrite surely_possible in Len.
  set (total := fold_right vector_sum (repeat 0 d)).
  assert (Total : forall x zs, (forall z, In z (x :: zs) -> length z = d) ->
            length (total zs) = d /\ fold_right vector_sum x zs = vector_sum x (total zs)).
  { intros x zs. induction zs as [| z zs IH]; intros D; simpl.
    - rewrite repeat_length, vector_sum_comm, <- (D x), vector_sum_zero; simpl; auto.
    - destruct IH as [E ->]; [intros ? []; apply D; simpl; auto |]. split.
      + apply vector_sum_length; auto with datatypes.
      + now rewrite !vector_sum_assoc, (vector_sum_comm z). }
  apply (no_go_holds W T DT P S X (fun w => total (partners w)) d L).
  - apply surely_possible. intros w Iw. specialize (Len w Iw).
    split; [auto with datatypes | now apply (Total (X w))].
  - apply (independent_function P L partners); auto. intros v w _ _ E. now rewrite E.
  - apply Rle_antisym; [rewrite <- Hidden; apply MI_le | apply MI_nonneg]; auto.
    intros v w Iv Iw. unfold superposed.
    destruct (Total _ _ (Len v Iv)), (Total _ _ (Len w Iw)). congruence.
Qed.

Theorem secrecy_modulo_lattice_holds : secrecy_modulo_lattice.
Proof.
  intros W G T DG DT add zero minus Assoc Zero Inverse P S XA XB L Flat I.
  set (Y w := add (XA w) (XB w)).
  assert (Joint : forall y u, Pr P (Y & (XA & S)) (y, u) = Pr P XB zero * Pr P (XA & S) u).
  { intros y [x s]. rewrite (Flat zero (add (minus x) y)), <- I. apply Pr_ext.
    intros w. unfold both, Y. destruct (Inverse (XA w)) as [Left Right].
    split; intros [= E <- <-]; f_equal; [rewrite <- E | rewrite E];
      now rewrite Assoc, ?Left, ?Right, Zero. }
  apply independent_MI; auto. intros y u. rewrite Joint. f_equal.
  rewrite <- (Pr_marginal P (XA & S) Y _ y (values_cover P _)).
  erewrite sum_ext by (intros; rewrite Pr_swap; apply Joint).
  rewrite sum_scal_l, Pr_total; auto with law. lra.
Qed.
