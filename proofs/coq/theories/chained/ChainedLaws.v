(** General laws that the chained scheme needs: uniform integers, repeated draws, and laws
    that split into an independent head and tail. *)
From Coq Require Export Morphisms.
From Pncsec Require Export Entropy.

#[export] Instance mean_pointwise {W} (P : law W) :
  Proper (pointwise_relation W eq ==> eq) (mean P).
Proof. intros f g. apply mean_ext. Qed.

Lemma mean_strictly_below {W} (P : law W) f g :
  is_law P -> (forall w, In w (outcomes P) -> f w < g w) -> mean P f < mean P g.
Proof.
  intros LP B. destruct (Pr_zero_or_possible P LP (fun _ => true) true) as [E | (w & I & _)].
  - unfold Pr in E. rewrite mean_const in E by easy. simpl in E. lra.
  - apply (mean_lt P LP _ _ w); auto using Rlt_le, possible_outcome.
Qed.

Definition range (n : Z) : list Z := map Z.of_nat (seq 0 (Z.to_nat n)).
Definition below (n : Z) : law Z := uniform (range n).

Lemma in_range n i : In i (range n) <-> (0 <= i < n)%Z.
Proof.
  unfold range. rewrite in_map_iff. split; [intros (k & <- & I%in_seq); lia |].
  exists (Z.to_nat i). rewrite in_seq. lia.
Qed.
Lemma range_count n : (0 <= n)%Z -> INR (length (range n)) = IZR n.
Proof. intros. unfold range. now rewrite map_length, seq_length, INR_IZR_INZ, Z2Nat.id. Qed.
Lemma range_ext n f g : (forall i, (0 <= i < n)%Z -> f i = g i) ->
  sum (range n) f = sum (range n) g.
Proof. intros H. apply sum_ext_in. intros i I%in_range. auto. Qed.
Lemma range_const n c : (0 <= n)%Z -> sum (range n) (fun _ => c) = IZR n * c.
Proof. intros. now rewrite sum_const, range_count. Qed.
Lemma range_succ n f : (0 <= n)%Z -> sum (range (Z.succ n)) f = sum (range n) f + f n.
Proof.
  intros. unfold range. rewrite Z2Nat.inj_succ, seq_S, map_app, sum_app by easy. simpl.
  rewrite Z2Nat.id by easy. lra.
Qed.
Lemma range_add n m f : (0 <= n)%Z -> (0 <= m)%Z ->
  sum (range (n + m)) f = sum (range n) f + sum (range m) (fun i => f (n + i)%Z).
Proof.
  intros N. revert m. apply natlike_ind; [rewrite Z.add_0_r; simpl; lra |].
  intros m ? IH. rewrite Z.add_succ_r, !range_succ, IH by lia. lra.
Qed.
Lemma range_mul n m f : (0 <= m)%Z -> (0 <= n)%Z ->
  sum (range (n * m)) f = sum (range n) (fun i => sum (range m) (fun j => f (i * m + j)%Z)).
Proof.
  intros M. revert n. apply natlike_ind; [reflexivity |].
  intros n ? IH. now rewrite Z.mul_succ_l, range_add, range_succ, IH by nia.
Qed.

Lemma mean_below n f : (0 < n)%Z -> mean (below n) f = sum (range n) f / IZR n.
Proof. intros. unfold below. now rewrite mean_uniform, range_count by lia. Qed.
Lemma is_law_below n : (0 < n)%Z -> is_law (below n).
Proof.
  intros. apply is_law_uniform. intros E. apply (@in_nil _ 0%Z). now rewrite <- E, in_range.
Qed.
Lemma mean_below_mul n m f : (0 < n)%Z -> (0 < m)%Z ->
  mean (below (n * m)) f = mean (below n) (fun i => mean (below m) (fun j => f (i * m + j)%Z)).
Proof.
  intros N M. setoid_rewrite (fun f => mean_below m f M).
  rewrite !mean_below, range_mul, mult_IZR by nia. unfold Rdiv. rewrite sum_scal_r, Rinv_mult. lra.
Qed.

Definition surely {A} (a : A) : law A := [(a, 1)].
Lemma mean_surely {A} (a : A) f : mean (surely a) f = f a.
Proof. unfold mean. simpl. lra. Qed.
Lemma is_law_surely {A} (a : A) : is_law (surely a).
Proof. split; [intros e [<- | []] |]; simpl; lra. Qed.

Section Draws.
  Context {A : Type} (P : law A).

  Fixpoint draws n : law (list A) := match n with O => surely [] | S m =>
    map (fun e => (fst (fst e) :: snd (fst e), snd e)) (P ** draws m) end.

  Lemma mean_draws n f :
    mean (draws (S n)) f = mean P (fun a => mean (draws n) (fun l => f (a :: l))).
  Proof. rewrite <- (mean_product _ _ (fun w => f (fst w :: snd w))). apply sum_map. Qed.
  Lemma is_law_draws n : is_law P -> is_law (draws n).
  Proof.
    intros LP. induction n; [apply is_law_surely |].
    destruct (is_law_product _ _ LP IHn) as [N T]. split; cbn [draws]; [| now rewrite sum_map].
    now intros e (d & <- & I%N)%in_map_iff.
  Qed.
  Lemma outcomes_draws n l :
    In l (outcomes (draws n)) <-> length l = n /\ Forall (fun a => In a (outcomes P)) l.
  Proof.
    revert l. induction n; intros l; [destruct l; simpl; intuition easy |].
    replace (outcomes (draws (S n))) with (map (fun w => fst w :: snd w) (outcomes (P ** draws n)))
      by (unfold outcomes; cbn [draws]; now rewrite !map_map).
    rewrite in_map_iff. split; [intros ([a m] & <- & [? []%IHn]%outcomes_product); simpl; auto |].
    intros [E F]. destruct F as [| a m]; [easy |]. exists (a, m). rewrite outcomes_product, IHn.
    auto.
  Qed.
  Lemma mean_draws_sum n f : is_law P -> mean (draws n) (fun l => sum l f) = INR n * mean P f.
  Proof.
    intros LP. induction n; [cbn [draws]; rewrite mean_surely; simpl; lra |].
    rewrite mean_draws, S_INR. setoid_rewrite sum_cons. erewrite mean_ext.
    2: { intros a. rewrite mean_plus, IHn, mean_const by auto using is_law_draws. reflexivity. }
    rewrite mean_plus, mean_const by easy. lra.
  Qed.
End Draws.
#[export] Hint Resolve is_law_surely is_law_draws is_law_below : law.

(** Under P, [head] has the law H and [tail] has the law T, and they are independent. *)
Definition splits {A} (P : law A) (head tail : A -> A) (H T : law A) :=
  forall g, mean P (fun a => g (head a) (tail a)) = mean H (fun x => mean T (g x)).
Definition on_pair {A B} (f : A -> A) (g : B -> B) (p : A * B) := (f (fst p), g (snd p)).

Lemma splits_product {A B} {P H T : law A} {P' H' T' : law B} {h t h' t'} :
  splits P h t H T -> splits P' h' t' H' T' ->
  splits (P ** P') (on_pair h h') (on_pair t t') (H ** H') (T ** T').
Proof.
  intros S S' g. rewrite !mean_product.
  etransitivity; [apply (S (fun x r => mean P' (fun b => g (x, h' b) (r, t' b)))) |].
  apply mean_ext. intros x. setoid_rewrite mean_product. rewrite (mean_swap H').
  apply mean_ext. intros r. apply (S' (fun y q => g (x, y) (r, q))).
Qed.

Lemma independent_by_means {W A B} `{Discrete A} `{Discrete B} (P : law W)
    (X : W -> A) (Y : W -> B) U V : is_law P ->
  (forall f g, mean P (fun w => f (X w) * g (Y w)) = U f * V g) -> independent P X Y.
Proof.
  intros LP E x y. rewrite Pr_both.
  set (f a := if eq_dec a x then 1 else 0). set (g b := if eq_dec b y then 1 else 0).
  pose proof (E f (fun _ => 1)) as Ex. pose proof (E (fun _ => 1) g) as Ey.
  pose proof (E (fun _ => 1) (fun _ => 1)) as E1. cbv beta in *.
  rewrite mean_scal_r in Ex. rewrite mean_scal_l in Ey. rewrite mean_const in E1 by easy.
  change (mean P (fun w => f (X w) * g (Y w)) =
    mean P (fun w => f (X w)) * mean P (fun w => g (Y w))).
  rewrite E. transitivity (U f * V g * (1 * 1)); [lra |]. rewrite E1.
  rewrite Rmult_1_r in Ex. rewrite Rmult_1_l in Ey. rewrite Ex, Ey. lra.
Qed.
