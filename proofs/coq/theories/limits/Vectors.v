(** Sums of vectors. Two finite sets always have a sum that only one pair reaches. *)
From Pncsec Require Export Spec Entropy.

Lemma surely_possible {W} (P : law W) fact : surely P fact <-> forall w, possible P w -> fact w.
Proof. split; [intros F w (p & I & T); eauto | intros F w p I T; apply F; now exists p]. Qed.

Lemma vector_sum_cons a b x y : vector_sum (a :: x) (b :: y) = a + b :: vector_sum x y.
Proof. reflexivity. Qed.
Lemma vector_sum_length x y d : length x = d -> length y = d -> length (vector_sum x y) = d.
Proof. unfold vector_sum. rewrite map_length, combine_length. lia. Qed.
Lemma vector_sum_comm x y : vector_sum x y = vector_sum y x.
Proof.
  revert y. induction x; intros []; auto. now rewrite !vector_sum_cons, IHx, Rplus_comm.
Qed.
Lemma vector_sum_assoc x y z : vector_sum x (vector_sum y z) = vector_sum (vector_sum x y) z.
Proof.
  revert y z. induction x; intros [] []; auto. now rewrite !vector_sum_cons, IHx, Rplus_assoc.
Qed.
Lemma vector_sum_zero x : vector_sum (repeat 0 (length x)) x = x.
Proof. induction x; auto. simpl. now rewrite vector_sum_cons, IHx, Rplus_0_l. Qed.
Lemma vector_sum_cancel x y z : length y = length x -> length z = length x ->
  vector_sum x y = vector_sum x z -> y = z.
Proof.
  revert y z. induction x; intros [] [] [=] [=]; auto. rewrite !vector_sum_cons. intros [=].
  f_equal; [lra | auto].
Qed.

(** Lexicographic order. *)
Fixpoint precedes (x y : vector) : Prop :=
  match x, y with
  | [], [] => True
  | a :: x, b :: y => a < b \/ a = b /\ precedes x y
  | _, _ => False
  end.

Lemma precedes_total x y : length x = length y -> precedes x y \/ precedes y x.
Proof.
  revert y. induction x as [| a x IH]; intros [| b y] [=]; simpl; auto.
  destruct (IH y), (Rtotal_order a b) as [| []]; auto.
Qed.
Lemma precedes_trans x y z : precedes x y -> precedes y z -> precedes x z.
Proof.
  revert y z. induction x; intros [] []; simpl; try tauto.
  intros [| []] [| []]; try (left; lra). right. split; [lra | eauto].
Qed.

Lemma least_vector (l : list vector) (kept : vector -> Prop) d :
  (forall x, kept x -> length x = d) ->
  (forall x, In x l -> ~ kept x) \/ exists m, kept m /\ forall x, In x l -> kept x -> precedes m x.
Proof.
  intros D. induction l as [| a l IH]; [left; easy |].
  assert (Self : precedes a a) by (now destruct (precedes_total a a)).
  destruct (Classical_Prop.classic (kept a)) as [K | K], IH as [N | (m & Km & M)].
  - right. exists a. split; auto. intros x [<- | I%N]; tauto.
  - right. destruct (precedes_total a m) as [T | T]; [now rewrite !D | exists a | exists m];
      (split; auto); intros x [<- | I] Kx; eauto using precedes_trans.
  - left. intros x [<- | I]; auto.
  - right. exists m. split; auto. intros x [<- | I]; [tauto | auto].
Qed.

Lemma least_sum_unique x0 z0 x z : length x0 = length z0 -> precedes x0 x -> precedes z0 z ->
  vector_sum x z = vector_sum x0 z0 -> x = x0 /\ z = z0.
Proof.
  revert z0 x z. induction x0 as [| a x0 IH]; intros [| b z0] [| c x] [| e z] [=]; try easy.
  rewrite !vector_sum_cons. intros [| [<- Px]] [| [<- Pz]] [=]; try (exfalso; lra).
  now destruct (IH z0 x z) as [-> ->].
Qed.

(** A convolution of two finite functions vanishes only if one of them does. *)
Lemma no_zero_divisors (f g : vector -> R) l m d : NoDup l -> NoDup m ->
  (forall x, f x <> 0 -> In x l /\ length x = d) ->
  (forall z, g z <> 0 -> In z m /\ length z = d) ->
  (forall y, sum l (fun x => sum m (fun z => if eq_dec (vector_sum x z) y then f x * g z else 0))
             = 0) ->
  forall x z, f x = 0 \/ g z = 0.
Proof.
  intros Nl Nm F G C x z.
  destruct (Req_dec (f x) 0) as [| Fx], (Req_dec (g z) 0) as [| Gz]; auto. exfalso.
  destruct (least_vector l (fun x => f x <> 0) d) as [N | (x0 & F0 & Lx)];
    [apply F | apply (N x); auto; now apply F |].
  destruct (least_vector m (fun z => g z <> 0) d) as [N | (z0 & G0 & Lz)];
    [apply G | apply (N z); auto; now apply G |].
  destruct (F _ F0) as [Ix Dx], (G _ G0) as [Iz Dz].
  specialize (C (vector_sum x0 z0)).
  rewrite <- (sum_prod l m (fun p => if eq_dec (vector_sum (fst p) (snd p)) (vector_sum x0 z0)
                                     then f (fst p) * g (snd p) else 0)) in C.
  rewrite (sum_single _ _ (x0, z0)) in C; auto using NoDup_pairs, in_prod.
  - simpl in C. destruct eq_dec; [apply Rmult_integral in C |]; tauto.
  - intros [a b] []%in_prod_iff N. simpl. destruct eq_dec as [E |]; auto.
    destruct (Req_dec (f a) 0) as [-> |]; [lra |]. destruct (Req_dec (g b) 0) as [-> |]; [lra |].
    apply least_sum_unique in E; auto; [destruct E |]; congruence.
Qed.
