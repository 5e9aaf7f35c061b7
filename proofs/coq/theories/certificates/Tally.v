(** Formal sums with whole coefficients, and collecting their like terms by a merge sort.
    A checker is sound whatever the order, so only [Eq] has a law. *)
From Pncsec Require Export Sums.

Class Ordered (A : Type) :=
  { order : A -> A -> comparison; order_eq x y : order x y = Eq -> x = y }.
#[export] Instance ordered_Z : Ordered Z := Build_Ordered _ _ Z.compare_eq.
#[export] Instance ordered_N : Ordered N := Build_Ordered _ _ N.compare_eq.
#[export] Instance ordered_nat : Ordered nat := Build_Ordered _ _ Nat.compare_eq.
#[export, refine] Instance ordered_bool : Ordered bool := { order := Bool.compare }.
Proof. now intros [] []. Defined.

Section Lexicographic.
  Context {A B : Type} (first : A -> A -> comparison) (second : B -> B -> comparison).
  Definition order_pairs x y :=
    match first (fst x) (fst y) with Eq => second (snd x) (snd y) | c => c end.
  Fixpoint order_lists x y := match x, y with
    | [], [] => Eq | [], _ => Lt | _, [] => Gt
    | p :: x, q :: y => match first p q with Eq => order_lists x y | c => c end end.
End Lexicographic.

Lemma order_pairs_eq {A B} `{Ordered A} `{Ordered B} (x y : A * B) :
  order_pairs order order x y = Eq -> x = y.
Proof.
  destruct x as [p q], y as [u v]. unfold order_pairs. simpl.
  destruct (order p u) eqn:E; try easy. intros ->%order_eq. now apply order_eq in E as ->.
Qed.
Lemma order_lists_eq {A} `{Ordered A} (x y : list A) : order_lists order x y = Eq -> x = y.
Proof.
  revert y. induction x as [| p x IH]; intros [| q y]; try easy. simpl.
  destruct (order p q) eqn:E; try easy. intros ->%IH. now apply order_eq in E as ->.
Qed.
#[export] Instance ordered_pair {A B} `{Ordered A} `{Ordered B} : Ordered (A * B) :=
  Build_Ordered _ _ order_pairs_eq.
#[export] Instance ordered_list {A} `{Ordered A} : Ordered (list A) :=
  Build_Ordered _ _ order_lists_eq.

Definition equal {A} `{Ordered A} (x y : A) := match order x y with Eq => true | _ => false end.
Lemma equal_eq {A} `{Ordered A} (x y : A) : equal x y = true -> x = y.
Proof. unfold equal. destruct order eqn:E; try easy. auto using order_eq. Qed.

Section Tally.
  Context {K V : Type} `{Ordered K} (plus : V -> V -> V).

  Fixpoint merge (l : list (K * V)) := fix into m := match l, m with
    | [], _ => m | _, [] => l
    | p :: l', q :: m' => match order (fst p) (fst q) with
      | Lt => p :: merge l' m | Gt => q :: into m'
      | Eq => (fst p, plus (snd p) (snd q)) :: merge l' m' end end.
  Fixpoint merge_pairs runs :=
    match runs with l :: m :: rest => merge l m :: merge_pairs rest | _ => runs end.
  Definition tally l := concat (Nat.iter 32 merge_pairs (map (fun e => [e]) l)).

  Context (f : K * V -> R) (additive : forall k u v, f (k, plus u v) = f (k, u) + f (k, v)).

  Lemma sum_merge l m : sum (merge l m) f = sum l f + sum m f.
  Proof.
    revert m. induction l as [| [a u] l IH]; [intros []; simpl; lra |].
    induction m as [| [c v] m IM]; [simpl; lra |]. cbn [merge fst snd] in *.
    destruct order eqn:E; rewrite sum_cons, ?IM, ?IH, ?sum_cons; try lra.
    apply order_eq in E as ->. rewrite additive. lra.
  Qed.
  Lemma sum_merge_pairs : forall runs, sum (concat (merge_pairs runs)) f = sum (concat runs) f.
  Proof.
    fix IH 1. intros [| l [| m rest]]; try reflexivity. simpl.
    rewrite !sum_app, sum_merge, IH. lra.
  Qed.
  Lemma sum_tally l : sum (tally l) f = sum l f.
  Proof.
    unfold tally. generalize 32%nat. induction n; simpl; [| now rewrite sum_merge_pairs].
    induction l; simpl; lra.
  Qed.
End Tally.

(** Σ c·f(a) over the terms (a, c). *)
Definition terms (A : Type) := list (A * Z).
Definition weigh {A} (l : terms A) (f : A -> R) := sum l (fun e => IZR (snd e) * f (fst e)).
Definition times {A} (c : Z) (l : terms A) : terms A := map (fun e => (fst e, snd e * c)%Z) l.
Definition collect {A} `{Ordered A} (l : terms A) : terms A :=
  filter (fun e => negb (snd e =? 0)%Z) (tally Z.add l).

Lemma sum_filter {A} (p : A -> bool) l f :
  sum (filter p l) f = sum l (fun a => if p a then f a else 0).
Proof. induction l; simpl; [| destruct (p a); simpl]; lra. Qed.
Lemma sum_flat_map {A B} (g : A -> list B) l f :
  sum (flat_map g l) f = sum l (fun a => sum (g a) f).
Proof. induction l; simpl; [| rewrite sum_app]; lra. Qed.

Section Weigh.
  Context {A : Type}.
  Implicit Types (l : terms A) (f g : A -> R).

  Lemma weigh_ext l f g : (forall a, f a = g a) -> weigh l f = weigh l g.
  Proof. intros E. apply sum_ext. intros. now rewrite E. Qed.
  Lemma weigh_app l m f : weigh (l ++ m) f = weigh l f + weigh m f.
  Proof. apply sum_app. Qed.
  Lemma weigh_scal l c f : weigh l (fun a => c * f a) = c * weigh l f.
  Proof. unfold weigh. rewrite <- sum_scal_l. apply sum_ext. intros. lra. Qed.
  Lemma weigh_times c l f : weigh (times c l) f = IZR c * weigh l f.
  Proof.
    unfold weigh, times. rewrite sum_map, <- sum_scal_l. apply sum_ext. intros. simpl.
    rewrite mult_IZR. lra.
  Qed.
  Lemma weigh_collect `{Ordered A} l f : weigh (collect l) f = weigh l f.
  Proof.
    unfold weigh, collect. rewrite sum_filter, <- (sum_tally Z.add _) with (l := l).
    - apply sum_ext. intros [a c]. simpl. destruct (Z.eqb_spec c 0) as [-> |]; simpl; lra.
    - intros. simpl. rewrite plus_IZR. lra.
  Qed.

  (** The same sum in Z. Most terms are 0, and cost nothing. *)
  Definition count l (f : A -> Z) := fold_right (fun e t => f (fst e) * snd e + t)%Z 0%Z l.
  Lemma count_weigh l (f : A -> Z) : IZR (count l f) = weigh l (fun a => IZR (f a)).
  Proof. unfold weigh. induction l; simpl; [| rewrite plus_IZR, mult_IZR]; lra. Qed.
End Weigh.

(** The product of formal sums, and a count over it that never lists it. *)
Fixpoint choices {A} (ls : list (terms A)) : terms (list A) := match ls with
  | [] => [([], 1%Z)]
  | l :: ls => let rest := choices ls in
    flat_map (fun e => map (fun o => (fst e :: fst o, snd o * snd e)%Z) rest) l end.
Fixpoint count_choices {A} (ls : list (terms A)) (f : list A -> Z) := match ls with
  | [] => f []
  | l :: ls => count l (fun a => count_choices ls (fun o => f (a :: o))) end.

Lemma weigh_choices {A} (l : terms A) ls f :
  weigh (choices (l :: ls)) f = weigh l (fun a => weigh (choices ls) (fun o => f (a :: o))).
Proof.
  unfold weigh. simpl. rewrite sum_flat_map. apply sum_ext. intros.
  rewrite sum_map, <- sum_scal_l. apply sum_ext. intros. simpl. rewrite mult_IZR. lra.
Qed.
Lemma count_choices_weigh {A} (ls : list (terms A)) f :
  IZR (count_choices ls f) = weigh (choices ls) (fun o => IZR (f o)).
Proof.
  revert f. induction ls; intros; [unfold weigh; simpl; lra |].
  rewrite weigh_choices. simpl. rewrite count_weigh. now apply weigh_ext.
Qed.
