(** Finite sums of reals over lists, and the logarithm to base 2. *)
From Coq Require Export Lra Lia Permutation.
From Pncsec Require Export Spec Instances.

Lemma sum_nil {A} (f : A -> R) : sum [] f = 0.
Proof. reflexivity. Qed.
Lemma sum_cons {A} a l (f : A -> R) : sum (a :: l) f = f a + sum l f.
Proof. reflexivity. Qed.

Local Ltac by_induction l := induction l; simpl; try lra.

Lemma sum_app {A} l m (f : A -> R) : sum (l ++ m) f = sum l f + sum m f.
Proof. by_induction l. Qed.
Lemma sum_map {A B} (g : A -> B) l f : sum (map g l) f = sum l (fun a => f (g a)).
Proof. by_induction l. Qed.
Lemma sum_prod {A B} l m (f : A * B -> R) :
  sum (list_prod l m) f = sum l (fun a => sum m (fun b => f (a, b))).
Proof. by_induction l. rewrite sum_app, sum_map. lra. Qed.
Lemma sum_plus {A} l (f g : A -> R) : sum l (fun a => f a + g a) = sum l f + sum l g.
Proof. by_induction l. Qed.
Lemma sum_minus {A} l (f g : A -> R) : sum l (fun a => f a - g a) = sum l f - sum l g.
Proof. by_induction l. Qed.
Lemma sum_opp {A} l (f : A -> R) : sum l (fun a => - f a) = - sum l f.
Proof. by_induction l. Qed.
Lemma sum_scal_l {A} l c (f : A -> R) : sum l (fun a => c * f a) = c * sum l f.
Proof. by_induction l. Qed.
Lemma sum_scal_r {A} l c (f : A -> R) : sum l (fun a => f a * c) = sum l f * c.
Proof. by_induction l. Qed.
Lemma sum_const {A} (l : list A) c : sum l (fun _ => c) = INR (length l) * c.
Proof. induction l; [simpl; lra |]. cbn [length]. rewrite sum_cons, S_INR, IHl. lra. Qed.

Lemma sum_le {A} l (f g : A -> R) : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
Proof. by_induction l. intros H. apply Rplus_le_compat; auto. Qed.
Lemma sum_ext_in {A} l (f g : A -> R) : (forall a, In a l -> f a = g a) -> sum l f = sum l g.
Proof. by_induction l. intros H. f_equal; auto. Qed.
Lemma sum_ext {A} l (f g : A -> R) : (forall a, f a = g a) -> sum l f = sum l g.
Proof. auto using sum_ext_in. Qed.
Lemma sum_zero {A} l (f : A -> R) : (forall a, In a l -> f a = 0) -> sum l f = 0.
Proof. intros H. rewrite (sum_ext_in _ _ _ H), sum_const. lra. Qed.
Lemma sum_nonneg {A} l (f : A -> R) : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
Proof. intros H. apply sum_le in H. rewrite sum_const in H. lra. Qed.

Lemma sum_term_le {A} l (f : A -> R) a :
  (forall a, In a l -> 0 <= f a) -> In a l -> f a <= sum l f.
Proof.
  intros H (u & v & ->)%in_split. rewrite sum_app, sum_cons.
  assert (0 <= sum u f /\ 0 <= sum v f); [| lra].
  split; apply sum_nonneg; auto with datatypes.
Qed.

(** Terms that are ordered, with equal sums, are equal. *)
Lemma sum_le_eq {A} l (f g : A -> R) :
  (forall a, In a l -> f a <= g a) -> sum l f = sum l g -> forall a, In a l -> f a = g a.
Proof.
  intros H E a I. assert (T : g a - f a <= sum l (fun a => g a - f a)).
  { apply (sum_term_le l (fun a => g a - f a)); auto. intros b J%H. lra. }
  rewrite sum_minus in T. apply H in I. lra.
Qed.

Lemma sum_swap {A B} l m (f : A -> B -> R) :
  sum l (fun a => sum m (fun b => f a b)) = sum m (fun b => sum l (fun a => f a b)).
Proof. induction l; simpl; [now rewrite sum_zero | now rewrite sum_plus, IHl]. Qed.

Lemma sum_single {A} l (f : A -> R) x :
  NoDup l -> In x l -> (forall a, In a l -> a <> x -> f a = 0) -> sum l f = f x.
Proof.
  intros N (u & v & ->)%in_split H. apply NoDup_remove_2 in N.
  rewrite sum_app, sum_cons, !sum_zero; [lra | |]; intros a I; apply H;
    auto with datatypes; intros ->; auto with datatypes.
Qed.

Lemma sum_pick {A} `{Discrete A} l (f : A -> R) x :
  NoDup l -> In x l -> sum l (fun a => if eq_dec x a then f a else 0) = f x.
Proof.
  intros N I. rewrite (sum_single _ _ x); auto; intros; destruct eq_dec; congruence.
Qed.

Lemma sum_count {A} `{Discrete A} l (x : A) :
  sum l (fun a => if eq_dec a x then 1 else 0) = INR (count_occ eq_dec l x).
Proof.
  induction l; [reflexivity |]. rewrite sum_cons, IHl. cbn [count_occ].
  destruct eq_dec; rewrite ?S_INR; lra.
Qed.

(** Group the terms by the value of [key]. *)
Lemma sum_group {A K} `{Discrete K} (key : A -> K) keys l f :
  NoDup keys -> (forall a, In a l -> In (key a) keys) ->
  sum l f = sum keys (fun k => sum l (fun a => if eq_dec (key a) k then f a else 0)).
Proof.
  intros N C. rewrite sum_swap. apply sum_ext_in. intros a I.
  rewrite (sum_pick keys (fun _ => f a)); auto.
Qed.

Lemma NoDup_join {A} (l m : list A) :
  NoDup l -> NoDup m -> (forall a, In a l -> ~ In a m) -> NoDup (l ++ m).
Proof.
  induction 1; simpl; intros M D; auto. constructor; auto. rewrite in_app_iff. firstorder.
Qed.

Lemma NoDup_map_on {A B} (f : A -> B) l :
  (forall a b, In a l -> In b l -> f a = f b -> a = b) -> NoDup l -> NoDup (map f l).
Proof.
  intros J. induction 1; simpl; constructor; auto with datatypes.
  intros (b & E & I)%in_map_iff. apply J in E; auto with datatypes. congruence.
Qed.

Lemma NoDup_pairs {A B} (l : list A) (m : list B) : NoDup l -> NoDup m -> NoDup (list_prod l m).
Proof.
  induction 1; intros M; simpl; [constructor |]. apply NoDup_join; auto.
  - apply NoDup_map_on; congruence.
  - intros p (b & <- & _)%in_map_iff []%in_prod_iff. auto.
Qed.

Lemma ln2_pos : 0 < ln 2.
Proof. pose proof ln_lt_2. lra. Qed.
Lemma lg_1 : lg 1 = 0.
Proof. unfold lg. rewrite ln_1. lra. Qed.
Lemma lg_2 : lg 2 = 1.
Proof. unfold lg. pose proof ln2_pos. field. lra. Qed.
Lemma lg_mult x y : 0 < x -> 0 < y -> lg (x * y) = lg x + lg y.
Proof. intros. unfold lg. rewrite ln_mult; auto. lra. Qed.
Lemma lg_inv x : 0 < x -> lg (/ x) = - lg x.
Proof. intros. unfold lg. rewrite ln_Rinv; auto. lra. Qed.
Lemma lg_div x y : 0 < x -> 0 < y -> lg (x / y) = lg x - lg y.
Proof. intros. unfold Rdiv. rewrite lg_mult, lg_inv; auto using Rinv_0_lt_compat. Qed.
Lemma lg_pow x n : 0 < x -> lg (x ^ n) = INR n * lg x.
Proof. intros. unfold lg. rewrite ln_pow; auto. lra. Qed.
Lemma lg_pow2 n : lg (2 ^ n) = INR n.
Proof. rewrite lg_pow, lg_2; lra. Qed.
Lemma lg_lt x y : 0 < x -> x < y -> lg x < lg y.
Proof.
  intros. apply Rmult_lt_compat_r; auto using Rinv_0_lt_compat, ln2_pos, ln_increasing.
Qed.
Lemma lg_le x y : 0 < x -> x <= y -> lg x <= lg y.
Proof. intros H [L | ->]; [left; apply lg_lt; auto | lra]. Qed.

Lemma lg_below_tangent x : 0 < x -> x <> 1 -> lg x < (x - 1) / ln 2.
Proof.
  intros H N. apply Rmult_lt_compat_r; auto using Rinv_0_lt_compat, ln2_pos.
  pose proof (exp_ineq1 (ln x) (ln_neq_0 x N H)) as E. rewrite exp_ln in E; lra.
Qed.
Lemma lg_le_tangent x : 0 < x -> lg x <= (x - 1) / ln 2.
Proof.
  intros H. destruct (Req_dec x 1) as [-> | N]; [rewrite lg_1; lra |].
  left. apply lg_below_tangent; auto.
Qed.
