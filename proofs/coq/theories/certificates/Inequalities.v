(** A checker for proofs of linear relations between entropies, proved sound once.

    A proof is a list of premises with rational multipliers, which must add up to the goal.
    [by_steps] reads the goal and its facts as syntax, and runs the checker on them. *)
From Coq Require Export QArith Qreals.
From Pncsec Require Export JointEntropies Tally.
Open Scope R_scope.

(** * Statements *)
Inductive tuple := Single (i : nat) | Both (x y : tuple).
Inductive number := Whole (n : Z) | Ratio (n : Z) (d : positive).
Inductive expression :=
  | Number (c : number) | Real (i : nat) | Scaled (c : number) (e : expression)
  | Plus (e f : expression) | Minus (e f : expression) | Entropy (x : tuple).
Inductive sign := Equal | AtMost | AtLeast | Less | Greater.
Definition statement : Type := expression * sign * expression.

Section Meaning.
  Context {W : Type} (P : law W) (vars : nat -> variable W) (reals : list R).

  Fixpoint tupled t :=
    match t with Single i => vars i | Both x y => paired (tupled x) (tupled y) end.
  Definition amount c := match c with Whole n => IZR n | Ratio n d => IZR n / IZR (Zpos d) end.
  Fixpoint meaning e := match e with
    | Number c => amount c | Real i => nth i reals 0 | Scaled c e => amount c * meaning e
    | Plus e f => meaning e + meaning f | Minus e f => meaning e - meaning f
    | Entropy x => Ent P (value (tupled x)) end.
  Definition holds (s : statement) := let '(e, s, f) := s in
    match s with Equal => eq | AtMost => Rle | AtLeast => Rge | Less => Rlt | Greater => Rgt end
      (meaning e) (meaning f).
  Definition follows facts goal := fold_right (fun s rest => holds s -> rest) (holds goal) facts.
End Meaning.

(** * Linear forms. A key is (0, a set of variables), (1, []) for 1, or (2 + i, []) for a real. *)
Definition form := list (nat * list nat * Q).
Fixpoint insert i l := match l with
  | [] => [i]
  | j :: m => match Nat.compare i j with Lt => i :: l | Eq => l | Gt => j :: insert i m end end.
Definition joint l : form := match l with [] => [] | _ => [(O, fold_right insert [] l, 1%Q)] end.
Definition scale c (f : form) : form := map (fun e => (fst e, snd e * c)%Q) f.
Definition less (f g : form) := f ++ scale (-1) g.
Definition information x y z :=
  less (joint (x ++ z) ++ joint (y ++ z)) (joint (x ++ y ++ z) ++ joint z).

Fixpoint members t := match t with Single i => [i] | Both x y => members x ++ members y end.
Definition rational c := match c with Whole n => n # 1 | Ratio n d => n # d end.
Fixpoint form_of e : form := match e with
  | Number c => [(1%nat, [], rational c)] | Real i => [(S (S i), [], 1%Q)]
  | Scaled c e => scale (rational c) (form_of e)
  | Plus e f => form_of e ++ form_of f | Minus e f => less (form_of e) (form_of f)
  | Entropy x => joint (originals (members x)) end.

(** What is known of a form: that it is 0, at least 0, or positive. *)
Inductive bound := Zero | Nonnegative | Positive.
Definition meets k x := match k with Zero => x = 0 | Nonnegative => 0 <= x | Positive => 0 < x end.
Definition claim (s : statement) := let '(e, s, f) := s in
  let e := form_of e in let f := form_of f in match s with
  | Equal => (less e f, Zero) | AtLeast => (less e f, Nonnegative) | Greater => (less e f, Positive)
  | AtMost => (less f e, Nonnegative) | Less => (less f e, Positive) end.

(** * Proofs. A set of variables is written as the number that has those bits. *)
Inductive premise :=
  | Given (k : nat)       (* a fact *)
  | Shannon (x y z : N)   (* I(x; y | z) >= 0, where bit 2i is variable i and bit 2i + 1 its copy *)
  | Alike (t z : N)       (* H(copies of t, z) = H(t, z), for a part z of what the copy is over *)
  | Apart (x y : N)       (* I(x; copies of y | what the copy is over) = 0 *)
  | Spare.                (* 1 > 0 *)
Fixpoint places i p :=
  match p with xH => [i] | xO p => places (S i) p | xI p => i :: places (S i) p end.
Definition set_of n := match n with N0 => [] | Npos p => places O p end.

Definition premise_claim facts over p := match p with
  | Given k => match nth_error facts k with Some s => claim s | None => ([], Zero) end
  | Shannon x y z => (information (set_of x) (set_of y) (set_of z), Nonnegative)
  | Alike t z => let z := filter (fun i => existsb (Nat.eqb i) (set_of z)) over in
    (less (joint (copies (set_of t) ++ originals z)) (joint (originals (set_of t ++ z))), Zero)
  | Apart x y => (information (originals (set_of x)) (copies (set_of y)) (originals over), Zero)
  | Spare => ([(1%nat, [], 1%Q)], Positive) end.

Definition add_step (c : Q) (new : form * bound) (so_far : option (form * bound)) :=
  match so_far, snd new, (0 <? Qnum c)%Z with
  | Some (f, k), Zero, _ | Some (f, (Positive as k)), _, true => Some (scale c (fst new) ++ f, k)
  | Some (f, _), k, true => Some (scale c (fst new) ++ f, k)
  | _, _, _ => None end.
Definition added facts over (steps : list (Q * premise)) :=
  fold_right (fun s => add_step (fst s) (premise_claim facts over (snd s))) (Some ([], Zero)) steps.
Definition cancels (f : form) :=
  forallb (fun e => Qnum (snd e) =? 0)%Z (tally (fun p q => Qred (p + q)) f).
Definition concludes (total : option (form * bound)) (goal : form * bound) :=
  match total, goal with
  | Some (f, Positive), (g, Positive) | Some (f, _), (g, Nonnegative) => cancels (less g f)
  | _, _ => false end.
Definition proves facts goal over steps := concludes (added facts (set_of over) steps) (claim goal).

Section Soundness.
  Context {W : Type} (P : law W) (L : is_law P) (vars : nat -> variable W) (reals : list R).
  Context (over : list nat).
  Let h := joint_entropy (copied P vars over) (doubled vars).
  Let LC := is_law_copied P L vars over.
  Let term (e : nat * list nat * Q) := Q2R (snd e) *
    match fst (fst e) with O => h (snd (fst e)) | 1%nat => 1 | S (S i) => nth i reals 0 end.
  Let true_of (c : form * bound) := meets (snd c) (sum (fst c) term).

  Lemma in_insert i j l : In i (insert j l) <-> j = i \/ In i l.
  Proof.
    induction l as [| k l]; simpl; [tauto |]. destruct (Nat.compare_spec j k); subst; simpl; tauto.
  Qed.
  Lemma sum_joint l : sum (joint l) term = h l.
  Proof.
    destruct l as [| j l]; [symmetry; now apply joint_nil |]. unfold joint. generalize (j :: l).
    intros m. unfold h. rewrite (joint_same_set _ LC _ m (fold_right insert [] m)).
    - unfold term, Q2R, h. simpl. lra.
    - intros i. induction m; simpl; rewrite ?in_insert; tauto.
  Qed.
  Lemma sum_scale c f : sum (scale c f) term = Q2R c * sum f term.
  Proof.
    unfold scale. rewrite sum_map, <- sum_scal_l. apply sum_ext. intros. unfold term. simpl.
    rewrite Q2R_mult. lra.
  Qed.
  Lemma sum_less f g : sum (less f g) term = sum f term - sum g term.
  Proof. unfold less. rewrite sum_app, sum_scale. unfold Q2R. simpl. lra. Qed.

  Lemma sum_form_of e : sum (form_of e) term = meaning P vars reals e.
  Proof.
    assert (A : forall c, Q2R (rational c) = amount c) by (intros []; unfold Q2R; simpl; lra).
    induction e; cbn [form_of meaning]; rewrite ?sum_less, ?sum_app, ?sum_scale, ?A; try congruence.
    - unfold term. simpl. rewrite A. lra.
    - unfold term, Q2R. simpl. lra.
    - rewrite sum_joint. unfold h. rewrite joint_originals by auto. symmetry.
      apply Ent_joint; auto. intros v w _ _. induction x; cbn [members tupled].
      + unfold agree. rewrite Forall_cons_iff. intuition.
      + rewrite agree_app, <- IHx1, <- IHx2. apply pair_equal_spec.
  Qed.
  Lemma claim_holds s : true_of (claim s) <-> holds P vars reals s.
  Proof.
    destruct s as [[e []] f]; unfold true_of; cbn [claim holds fst snd meets];
      rewrite sum_less, !sum_form_of; split; lra.
  Qed.

  Context facts (F : Forall (holds P vars reals) facts).

  Lemma premise_true p : true_of (premise_claim facts over p).
  Proof.
    destruct p; cbn [premise_claim].
    { destruct nth_error eqn:E; [| reflexivity].
      apply claim_holds. rewrite Forall_forall in F. eapply F, nth_error_In, E. }
    all: unfold true_of, information; cbn [fst snd meets]; rewrite ?sum_less, ?sum_app, ?sum_joint.
    - pose proof (joint_submodular _ LC (doubled vars) (set_of x) (set_of y) (set_of z)).
      unfold h. lra.
    - unfold h. rewrite joint_copies by auto using incl_filter. lra.
    - pose proof (joint_apart P L vars over (set_of x) (set_of y)) as E. cbv zeta in E.
      unfold h. lra.
    - unfold term, Q2R. simpl. lra.
  Qed.
  Lemma added_true steps c : added facts over steps = Some c -> true_of c.
  Proof.
    revert c. induction steps as [| [c p] steps IH]; [now intros ? [= <-] |].
    intros d. unfold added in *. cbn [fold_right fst snd]. pose proof (premise_true p) as T.
    destruct (fold_right _ _ steps) as [[f k] |]; [specialize (IH _ eq_refl) | easy].
    assert (C : (0 <? Qnum c)%Z = true -> 0 < Q2R c).
    { intros N%Z.ltb_lt. apply Rdiv_lt_0_compat; now apply IZR_lt. }
    unfold add_step, true_of in *. destruct (premise_claim _ _ _) as [g j]. cbn [fst snd] in *.
    destruct k, j, (0 <? Qnum c)%Z; intros [= <-]; cbn [fst snd meets] in *;
      rewrite sum_app, sum_scale; try specialize (C eq_refl); nra.
  Qed.
  Lemma cancels_sum f : cancels f = true -> sum f term = 0.
  Proof.
    unfold cancels. rewrite forallb_forall. intros Z.
    rewrite <- (sum_tally (fun p q => Qred (p + q)) term).
    - apply sum_zero. intros e E%Z%Z.eqb_eq. unfold term, Q2R. rewrite E. lra.
    - intros. unfold term. cbn [fst snd]. rewrite (Qeq_eqR _ _ (Qred_correct _)), Q2R_plus. lra.
  Qed.
  Lemma added_proves goal steps :
    concludes (added facts over steps) (claim goal) = true -> holds P vars reals goal.
  Proof.
    rewrite <- claim_holds. destruct added as [[f k] |] eqn:E; [apply added_true in E | easy].
    unfold concludes, true_of in *.
    destruct k, (claim goal) as [g []]; try easy; intros Z%cancels_sum;
      rewrite sum_less in Z; cbn [fst snd meets] in *; lra.
  Qed.
End Soundness.

Theorem proves_sound {W} (P : law W) vars reals facts goal over steps :
  is_law P -> proves facts goal over steps = true -> follows P vars reals facts goal.
Proof.
  intros L E. pose proof (fun F => added_proves P L vars reals _ facts F goal steps E) as T.
  clear E. induction facts; simpl; auto.
Qed.

(** * Reading a goal as syntax *)
Ltac position x l := lazymatch l with
  | x :: _ => constr:(O) | Var x :: _ => constr:(O)
  | _ :: ?rest => let i := position x rest in constr:(S i) end.
Ltac read_tuple vars t := lazymatch t with
  | ?x & ?y => let x := read_tuple vars x in let y := read_tuple vars y in constr:(Both x y)
  | _ => let i := position t vars in constr:(Single i) end.
Ltac read_number c := lazymatch c with
  | IZR ?n => constr:(Whole n) | IZR ?n / IZR (Zpos ?d) => constr:(Ratio n d) end.
Ltac read_expression vars reals e :=
  let read := read_expression vars reals in lazymatch e with
  | ?e + ?f => let e := read e in let f := read f in constr:(Plus e f)
  | ?e - ?f => let e := read e in let f := read f in constr:(Minus e f)
  | ?c * ?e => let c := read_number c in let e := read e in constr:(Scaled c e)
  | Ent _ ?x => let x := read_tuple vars x in constr:(Entropy x)
  | context [IZR] => let c := read_number e in constr:(Number c)
  | _ => let i := position e reals in constr:(Real i) end.
Ltac read_statement vars reals s := lazymatch s with ?compared ?e ?f =>
  let s := lazymatch compared with
    Rle => AtMost | Rge => AtLeast | Rlt => Less | Rgt => Greater | eq => Equal end in
  let e := read_expression vars reals e in let f := read_expression vars reals f in
  constr:((e, s, f)) end.
Ltac read_facts vars reals g := lazymatch g with
  | ?s -> ?rest => let s := read_statement vars reals s in
    lazymatch read_facts vars reals rest with (?l, ?goal) => constr:((s :: l, goal)) end
  | _ => let s := read_statement vars reals g in constr:((@nil statement, s)) end.

Ltac by_steps law vars reals over steps :=
  unfold cEnt, MI, cMI; lazymatch goal with |- ?g => lazymatch read_facts vars reals g with
  | (?facts, ?goal) =>
    refine (proves_sound _ (fun i => nth i vars unvarying) reals facts goal over steps law _);
    vm_cast_no_check (eq_refl true) end end.

(** In a linear equation between variables, each is a function of the others. *)
Ltac by_equation law equation :=
  let v := fresh in let w := fresh in let I := fresh in let J := fresh in let E := fresh in
  lazymatch goal with
  | |- cEnt _ _ _ = 0 => apply (cEnt_zero _ law); intros v w I%equation J%equation E;
    unfold both in E; rewrite ?pair_equal_spec in E; lra
  | _ => apply (Ent_const _ law _ 0); intros v I%equation; lra end.
