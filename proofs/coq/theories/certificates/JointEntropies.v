(** The joint entropy of each set of numbered variables, which may have any types. With the copy
    lemma, variable 2i is the original number i, and variable 2i + 1 is its copy. *)
From Pncsec Require Export CopyLemma.

Record variable (W : Type) :=
  Var { alphabet : Type; decide : Discrete alphabet; value : W -> alphabet }.
Arguments Var {W alphabet decide}.
Arguments value {W}.
#[export] Existing Instance decide.

Definition unvarying {W} := Var (fun _ : W => true).
Definition paired {W} (x y : variable W) := Var (value x & value y).
Definition through {V W} (f : V -> W) (x : variable W) := Var (fun v => value x (f v)).
Definition select {W} (vars : nat -> variable W) := fold_right (fun i => paired (vars i)) unvarying.
Definition joint_entropy {W} (P : law W) vars l := Ent P (value (select vars l)).
Definition agree {W} (vars : nat -> variable W) l v w :=
  Forall (fun i => value (vars i) v = value (vars i) w) l.

Lemma select_agree {W} vars l (v w : W) :
  value (select vars l) v = value (select vars l) w <-> agree vars l v w.
Proof.
  unfold agree. induction l; simpl; [now split |].
  unfold both. now rewrite pair_equal_spec, Forall_cons_iff, IHl.
Qed.
Lemma agree_app {W} vars l m (v w : W) :
  agree vars (l ++ m) v w <-> agree vars l v w /\ agree vars m v w.
Proof. apply Forall_app. Qed.

Section Joint.
  Context {W : Type} (P : law W) (L : is_law P) (vars : nat -> variable W).
  Let h := joint_entropy P vars.

  Lemma Ent_joint {A} `{Discrete A} (X : W -> A) l :
    (forall v w, possible P v -> possible P w -> X v = X w <-> agree vars l v w) -> Ent P X = h l.
  Proof.
    intros E. apply Ent_same; auto; intros v w I J; rewrite select_agree; now apply E.
  Qed.
  Lemma joint_same_set l m : (forall i, In i l <-> In i m) -> h l = h m.
  Proof.
    intros E. apply Ent_joint. intros. rewrite select_agree. unfold agree.
    rewrite !Forall_forall. now setoid_rewrite E.
  Qed.
  Lemma joint_nil : h [] = 0.
  Proof. now apply Ent_const with (x := true). Qed.
  Lemma joint_submodular x y z : h (x ++ y ++ z) + h z <= h (x ++ z) + h (y ++ z).
  Proof.
    apply submodular; auto; intros v w _ _; unfold both;
      rewrite ?pair_equal_spec, !select_agree, !agree_app; tauto.
  Qed.
End Joint.

Definition originals := map (fun i => 2 * i)%nat.
Definition copies := map (fun i => S (2 * i)).

Section Copied.
  Context {W : Type} (P : law W) (L : is_law P) (vars : nat -> variable W) (over : list nat).

  Definition copied := with_copy P (value (select vars over)).
  Definition doubled j := through (if Nat.even j then fst else snd) (vars (Nat.div2 j)).
  Let h := joint_entropy copied doubled.

  Lemma is_law_copied : is_law copied.
  Proof. now apply is_law_with_copy. Qed.
  Lemma agree_originals l v w : agree doubled (originals l) v w <-> agree vars l (fst v) (fst w).
  Proof.
    unfold agree, originals, doubled. rewrite Forall_map.
    split; apply Forall_impl; intros i; now rewrite Nat.div2_double, Nat.even_mul.
  Qed.
  Lemma agree_copies l v w : agree doubled (copies l) v w <-> agree vars l (snd v) (snd w).
  Proof.
    unfold agree, copies, doubled. rewrite Forall_map.
    split; apply Forall_impl; intros i;
      now rewrite Nat.div2_succ_double, Nat.even_succ, Nat.odd_mul.
  Qed.

  Lemma joint_originals l : h (originals l) = joint_entropy P vars l.
  Proof.
    rewrite <- (Ent_joint _ is_law_copied doubled (fun e => value (select vars l) (fst e))).
    - apply Ent_same_law. intros x.
      exact (original_law P L _ (fun w => if eq_dec (value _ w) x then 1 else 0)).
    - intros. now rewrite select_agree, agree_originals.
  Qed.

  (** Beside any part z of [over], the copies of t have the entropy that t has. *)
  Lemma joint_copies t z : incl z over -> h (copies t ++ originals z) = h (originals (t ++ z)).
  Proof.
    intros S. rewrite joint_originals.
    rewrite <- (Ent_joint _ is_law_copied doubled (fun e => value (select vars (t ++ z)) (snd e))).
    - apply Ent_same_law. intros x.
      exact (copy_law P L _ (fun w => if eq_dec (value _ w) x then 1 else 0)).
    - intros v w I%copy_agrees%select_agree J%copy_agrees%select_agree.
      rewrite select_agree, !agree_app, agree_copies, agree_originals.
      apply and_iff_compat_l. unfold agree in *. rewrite !Forall_forall in *.
      split; intros E i K; specialize (E i K); specialize (I i (S i K)); specialize (J i (S i K));
        congruence.
  Qed.

  Lemma joint_apart x y : let z := originals over in
    h (originals x ++ copies y ++ z) + h z = h (originals x ++ z) + h (copies y ++ z).
  Proof.
    pose proof (copy_independent P L (value (select vars over))
                  (value (select vars x)) (value (select vars y))) as E.
    intros z. unfold cMI in E. fold copied in E.
    rewrite (Ent_joint _ is_law_copied doubled _ (originals x ++ z)) in E.
    rewrite (Ent_joint _ is_law_copied doubled _ (copies y ++ z)) in E.
    rewrite (Ent_joint _ is_law_copied doubled _ (originals x ++ copies y ++ z)) in E.
    rewrite (Ent_joint _ is_law_copied doubled _ z) in E; [unfold h; lra |].
    all: intros; unfold both, z;
      rewrite ?pair_equal_spec, !select_agree, ?agree_app, ?agree_originals, ?agree_copies; tauto.
  Qed.
End Copied.
