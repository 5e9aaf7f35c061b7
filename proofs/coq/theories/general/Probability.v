(** Means and probabilities under finite laws: uniform ones, products and fair bits. *)
From Pncsec Require Export Sums.

(** A law may list an outcome with weight 0. The possible ones have more. *)
Definition outcomes {W} (P : law W) : list W := map fst P.
Definition possible {W} (P : law W) (w : W) := exists p, In (w, p) P /\ 0 < p.

(** The list holds each value of X once, and perhaps other things too. *)
Definition covers {W A} (P : law W) (X : W -> A) (l : list A) :=
  NoDup l /\ forall w, In w (outcomes P) -> In (X w) l.

Section Means.
  Context {W : Type} (P : law W).
  Implicit Types f g : W -> R.

  Lemma possible_outcome w : possible P w -> In w (outcomes P).
  Proof. intros (p & I & _). apply (in_map fst _ _ I). Qed.

  Lemma mean_ext_in f g : (forall w, In w (outcomes P) -> f w = g w) -> mean P f = mean P g.
  Proof. intros H. apply sum_ext_in. intros e I. rewrite H; auto. now apply in_map. Qed.
  Lemma mean_ext f g : (forall w, f w = g w) -> mean P f = mean P g.
  Proof. auto using mean_ext_in. Qed.
  Lemma mean_plus f g : mean P (fun w => f w + g w) = mean P f + mean P g.
  Proof. unfold mean. rewrite <- sum_plus. apply sum_ext. intros. lra. Qed.
  Lemma mean_minus f g : mean P (fun w => f w - g w) = mean P f - mean P g.
  Proof. unfold mean. rewrite <- sum_minus. apply sum_ext. intros. lra. Qed.
  Lemma mean_opp f : mean P (fun w => - f w) = - mean P f.
  Proof. unfold mean. rewrite <- sum_opp. apply sum_ext. intros. lra. Qed.
  Lemma mean_scal_l c f : mean P (fun w => c * f w) = c * mean P f.
  Proof. unfold mean. rewrite <- sum_scal_l. apply sum_ext. intros. lra. Qed.
  Lemma mean_scal_r c f : mean P (fun w => f w * c) = mean P f * c.
  Proof. unfold mean. rewrite <- sum_scal_r. apply sum_ext. intros. lra. Qed.
  Lemma mean_zero f : (forall w, In w (outcomes P) -> f w = 0) -> mean P f = 0.
  Proof. intros H. rewrite (mean_ext_in _ _ H). apply sum_zero. intros. lra. Qed.
  Lemma mean_sum {A} l (f : W -> A -> R) :
    mean P (fun w => sum l (f w)) = sum l (fun a => mean P (fun w => f w a)).
  Proof. unfold mean. rewrite sum_swap. apply sum_ext. intros. now rewrite sum_scal_l. Qed.

  Context (L : is_law P).

  Lemma mean_const c : mean P (fun _ => c) = c.
  Proof. unfold mean. rewrite sum_scal_r, (proj2 L). lra. Qed.

  Lemma weighted_le f g : (forall w, possible P w -> f w <= g w) ->
    forall e, In e P -> snd e * f (fst e) <= snd e * g (fst e).
  Proof.
    intros H [w p] I. destruct (proj1 L _ I) as [T | <-]; [| lra].
    apply Rmult_le_compat_l; [lra |]. apply H. now exists p.
  Qed.
  Lemma mean_le f g : (forall w, possible P w -> f w <= g w) -> mean P f <= mean P g.
  Proof. intros H. now apply sum_le, weighted_le. Qed.
  Lemma mean_ext_possible f g : (forall w, possible P w -> f w = g w) -> mean P f = mean P g.
  Proof. intros H. apply Rle_antisym; apply mean_le; intros w ->%H; lra. Qed.
  Lemma mean_nonneg f : (forall w, possible P w -> 0 <= f w) -> 0 <= mean P f.
  Proof. intros H. rewrite <- (mean_const 0). now apply mean_le. Qed.

  Lemma mean_le_eq f g : (forall w, possible P w -> f w <= g w) -> mean P f = mean P g ->
    forall w, possible P w -> f w = g w.
  Proof.
    intros H E w (p & I & T). apply (Rmult_eq_reg_l p); [| lra].
    exact (sum_le_eq P _ _ (weighted_le f g H) E _ I).
  Qed.
  Lemma mean_lt f g w : (forall w, possible P w -> f w <= g w) -> possible P w -> f w < g w ->
    mean P f < mean P g.
  Proof.
    intros H I T. destruct (mean_le f g H) as [| E]; auto.
    pose proof (mean_le_eq f g H E w I). lra.
  Qed.
End Means.

Lemma mean_swap {A B} (P : law A) (Q : law B) f :
  mean P (fun a => mean Q (fun b => f a b)) = mean Q (fun b => mean P (fun a => f a b)).
Proof.
  unfold mean at 2. rewrite mean_sum. apply sum_ext. intros. now rewrite mean_scal_l.
Qed.

Section Probabilities.
  Context {W A : Type} `{Discrete A} (P : law W).
  Implicit Types X : W -> A.

  Lemma values_cover X : covers P X (values P X).
  Proof.
    split; [apply NoDup_nodup |]. intros w (e & <- & I)%in_map_iff.
    apply nodup_In, in_map_iff. eauto.
  Qed.
  Lemma cover_with X x : exists l, covers P X l /\ In x l.
  Proof.
    exists (nodup eq_dec (x :: values P X)). repeat split; [apply NoDup_nodup | |];
      intros; apply nodup_In; [right; now apply values_cover | now left].
  Qed.

  Lemma mean_by_value X l g : covers P X l ->
    mean P (fun w => g (X w)) = sum l (fun x => Pr P X x * g x).
  Proof.
    intros [N C]. erewrite sum_ext by (intros; symmetry; apply mean_scal_r).
    rewrite <- (mean_sum P l (fun w x => _ * g x)). apply mean_ext_in. intros w I.
    rewrite <- (sum_pick l g (X w)) by auto. apply sum_ext. intros. destruct eq_dec; lra.
  Qed.

  Lemma Pr_ext_in {B} `{Discrete B} X (Y : W -> B) x y :
    (forall w, In w (outcomes P) -> X w = x <-> Y w = y) -> Pr P X x = Pr P Y y.
  Proof. intros E. apply mean_ext_in. intros w I%E. do 2 destruct eq_dec; tauto. Qed.
  Lemma Pr_ext {B} `{Discrete B} X (Y : W -> B) x y :
    (forall w, X w = x <-> Y w = y) -> Pr P X x = Pr P Y y.
  Proof. auto using Pr_ext_in. Qed.
  Lemma Pr_never X x : (forall w, In w (outcomes P) -> X w <> x) -> Pr P X x = 0.
  Proof. intros E. apply mean_zero. intros w I%E. destruct eq_dec; tauto. Qed.

  Context (L : is_law P).

  Lemma Pr_le {B} `{Discrete B} X (Y : W -> B) x y :
    (forall w, possible P w -> X w = x -> Y w = y) -> Pr P X x <= Pr P Y y.
  Proof.
    intros E. apply mean_le; auto. intros w I. specialize (E w I).
    do 2 destruct eq_dec; tauto || lra.
  Qed.
  Lemma Pr_nonneg X x : 0 <= Pr P X x.
  Proof. apply mean_nonneg; auto. intros. destruct eq_dec; lra. Qed.
  Lemma Pr_le_1 X x : Pr P X x <= 1.
  Proof. rewrite <- (mean_const P L 1). apply mean_le; auto. intros. destruct eq_dec; lra. Qed.
  Lemma Pr_pos X w : possible P w -> 0 < Pr P X (X w).
  Proof.
    intros I. rewrite <- (mean_const P L 0).
    apply (mean_lt P L _ _ w); auto; intros; destruct eq_dec; tauto || lra.
  Qed.
  Lemma Pr_zero_or_possible X x : Pr P X x = 0 \/ exists w, possible P w /\ X w = x.
  Proof.
    destruct (Classical_Prop.classic (exists w, possible P w /\ X w = x)) as [| N]; auto.
    left. rewrite <- (mean_const P L 0). apply mean_ext_possible; auto.
    intros w I. destruct eq_dec; auto. destruct N. eauto.
  Qed.
  Lemma Pr_total X l : covers P X l -> sum l (Pr P X) = 1.
  Proof.
    intros C. rewrite <- (mean_const P L 1), (mean_by_value X l (fun _ => 1) C).
    apply sum_ext. intros. lra.
  Qed.
End Probabilities.

Section Pairs.
  Context {W A B : Type} `{Discrete A} `{Discrete B} (P : law W) (X : W -> A) (Y : W -> B).

  Lemma covers_both l m : covers P X l -> covers P Y m -> covers P (X & Y) (list_prod l m).
  Proof. intros [] []. split; [now apply NoDup_pairs |]. intros. apply in_prod; auto. Qed.

  Lemma Pr_both x y : Pr P (X & Y) (x, y) =
    mean P (fun w => (if eq_dec (X w) x then 1 else 0) * (if eq_dec (Y w) y then 1 else 0)).
  Proof.
    apply mean_ext. intros w. unfold both.
    destruct (eq_dec (X w, Y w)), (eq_dec (X w)), (eq_dec (Y w)); congruence || lra.
  Qed.
  Lemma Pr_swap x y : Pr P (X & Y) (x, y) = Pr P (Y & X) (y, x).
  Proof. apply Pr_ext. unfold both. split; congruence. Qed.

  Lemma Pr_marginal l y : covers P X l -> sum l (fun x => Pr P (X & Y) (x, y)) = Pr P Y y.
  Proof.
    intros [N C]. erewrite sum_ext by (intros; apply Pr_both).
    rewrite <- (mean_sum P l (fun w x => _ * _)). apply mean_ext_in. intros w I.
    rewrite sum_scal_r, (sum_pick l (fun _ => 1)); auto. lra.
  Qed.

  Lemma independent_sym : independent P X Y -> independent P Y X.
  Proof. intros I y x. rewrite <- Pr_swap, I. lra. Qed.
End Pairs.

(** Uniform laws. *)
Lemma mean_uniform {A} (l : list A) f : mean (uniform l) f = sum l f / INR (length l).
Proof. unfold mean, uniform. rewrite sum_map. simpl. rewrite sum_scal_l. apply Rmult_comm. Qed.
Lemma outcomes_uniform {A} (l : list A) : outcomes (uniform l) = l.
Proof. unfold outcomes, uniform. rewrite map_map. apply map_id. Qed.
Lemma length_pos {A} (l : list A) : l <> [] -> 0 < INR (length l).
Proof. intros N. apply lt_0_INR. destruct l; simpl; [tauto | lia]. Qed.

Lemma is_law_uniform {A} (l : list A) : l <> [] -> is_law (uniform l).
Proof.
  intros T%length_pos. unfold uniform. split.
  - intros e (a & <- & _)%in_map_iff. left. now apply Rinv_0_lt_compat.
  - rewrite sum_map. simpl. rewrite sum_const. field. lra.
Qed.
Lemma possible_uniform {A} (l : list A) a : possible (uniform l) a <-> In a l.
Proof.
  split; [intros I%possible_outcome; now rewrite outcomes_uniform in I |].
  intros I. exists (/ INR (length l)). split; [apply in_map_iff; eauto |].
  apply Rinv_0_lt_compat, length_pos. now intros ->.
Qed.
Lemma Pr_uniform {W A} `{Discrete A} l (X : W -> A) x :
  Pr (uniform l) X x = INR (count_occ eq_dec (map X l) x) / INR (length l).
Proof. unfold Pr. now rewrite mean_uniform, <- sum_count, sum_map. Qed.
Lemma Pr_uniform_point {A} `{Discrete A} l (x : A) :
  NoDup l -> In x l -> Pr (uniform l) (fun a => a) x = / INR (length l).
Proof.
  intros N I. rewrite Pr_uniform, map_id, (proj1 (NoDup_count_occ' eq_dec l) N x I). simpl. lra.
Qed.

(** Products. *)
Section Products.
  Context {A B : Type} (P : law A) (Q : law B).

  Lemma mean_product f : mean (P ** Q) f = mean P (fun a => mean Q (fun b => f (a, b))).
  Proof.
    unfold mean, product. rewrite sum_map, sum_prod. apply sum_ext. intros.
    rewrite <- sum_scal_l. apply sum_ext. intros. simpl. lra.
  Qed.
  Lemma mean_fst f : is_law Q -> mean (P ** Q) (fun w => f (fst w)) = mean P f.
  Proof. intros. rewrite mean_product. apply mean_ext. intros. simpl. now apply mean_const. Qed.
  Lemma mean_snd f : is_law P -> mean (P ** Q) (fun w => f (snd w)) = mean Q f.
  Proof. intros. rewrite mean_product. simpl. now apply mean_const. Qed.

  Lemma outcomes_product a b :
    In (a, b) (outcomes (P ** Q)) <-> In a (outcomes P) /\ In b (outcomes Q).
  Proof.
    unfold outcomes, product. rewrite map_map, !in_map_iff. split.
    - intros ([e d] & [= <- <-] & []%in_prod_iff). split; eauto.
    - intros [(e & <- & I) (d & <- & J)]. exists (e, d). split; auto using in_prod.
  Qed.

  Lemma is_law_product : is_law P -> is_law Q -> is_law (P ** Q).
  Proof.
    intros LP LQ. split.
    - intros x ([e d] & <- & []%in_prod_iff)%in_map_iff.
      apply Rmult_le_pos; [apply LP | apply LQ]; auto.
    - rewrite <- (mean_const P LP 1), <- (mean_fst _ LQ). apply sum_ext. intros. lra.
  Qed.

  Context {C D : Type} `{Discrete C} `{Discrete D} (X : A -> C) (Y : B -> D).

  Lemma Pr_fst x : is_law Q -> Pr (P ** Q) (fun w => X (fst w)) x = Pr P X x.
  Proof. apply (mean_fst (fun a => if eq_dec (X a) x then 1 else 0)). Qed.
  Lemma Pr_snd y : is_law P -> Pr (P ** Q) (fun w => Y (snd w)) y = Pr Q Y y.
  Proof. apply (mean_snd (fun b => if eq_dec (Y b) y then 1 else 0)). Qed.
End Products.

Lemma product_uniform {A B} (l : list A) (m : list B) :
  uniform l ** uniform m = uniform (list_prod l m).
Proof.
  unfold uniform, product. rewrite prod_length, mult_INR, Rinv_mult.
  generalize (/ INR (length l)), (/ INR (length m)). intros p q.
  induction l; simpl; auto. now rewrite !map_app, !map_map, IHl.
Qed.

(** Fair bits. *)
Lemma words_length n : length (words n) = (2 ^ n)%nat.
Proof. induction n; simpl; auto. rewrite app_length, !map_length. lia. Qed.
Lemma words_count n : INR (length (words n)) = 2 ^ n.
Proof. now rewrite words_length, pow_INR. Qed.
Lemma in_words n w : In w (words n) <-> length w = n.
Proof.
  revert w. induction n; intros w; simpl; [destruct w; simpl; intuition congruence |].
  rewrite in_app_iff, !in_map_iff. split.
  - intros [(v & <- & I%IHn) | (v & <- & I%IHn)]; simpl; auto.
  - destruct w as [| [] v]; intros [= I%IHn]; eauto.
Qed.
Lemma words_NoDup n : NoDup (words n).
Proof.
  induction n; simpl; [repeat constructor; auto |].
  apply NoDup_join; try (apply NoDup_map_on; congruence).
  intros w (u & <- & _)%in_map_iff (v & [=] & _)%in_map_iff.
Qed.
Lemma is_law_fair n : is_law (fair n).
Proof.
  apply is_law_uniform. intros E. pose proof (words_count n) as C. rewrite E in C.
  pose proof (pow_lt 2 n). simpl in C. lra.
Qed.
Lemma outcomes_fair n w : In w (outcomes (fair n)) <-> length w = n.
Proof. unfold fair. rewrite outcomes_uniform. apply in_words. Qed.
Lemma mean_fair n f : mean (fair n) f = sum (words n) f / 2 ^ n.
Proof. unfold fair. now rewrite mean_uniform, words_count. Qed.
Lemma mean_fair_0 f : mean (fair 0) f = f [].
Proof. rewrite mean_fair. simpl. lra. Qed.
Lemma mean_fair_S n f : mean (fair (S n)) f =
  (mean (fair n) (fun w => f (false :: w)) + mean (fair n) (fun w => f (true :: w))) / 2.
Proof. rewrite !mean_fair. simpl. rewrite sum_app, !sum_map. field. apply pow_nonzero. lra. Qed.
Lemma mean_fair_app n m f :
  mean (fair (n + m)) f = mean (fair n) (fun u => mean (fair m) (fun v => f (u ++ v))).
Proof.
  revert f. induction n; intros f; [now rewrite mean_fair_0 |].
  cbn [Nat.add]. now rewrite !mean_fair_S, !IHn.
Qed.
Lemma Pr_fair n w : length w = n -> Pr (fair n) (fun v => v) w = / 2 ^ n.
Proof.
  intros I%in_words. rewrite <- words_count. apply Pr_uniform_point; auto using words_NoDup.
Qed.

Create HintDb law.
#[export] Hint Resolve is_law_uniform is_law_product is_law_fair : law.
#[export] Hint Resolve Pr_pos Pr_nonneg covers_both values_cover : law.
#[export] Hint Resolve Rmult_lt_0_compat Rdiv_lt_0_compat Rmult_le_pos : law.
