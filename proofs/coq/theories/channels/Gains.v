(** At all but finitely many gains, the sum reveals both symbols. *)
From Pncsec Require Import Entropy Vectors ComplexField.

Lemma in_differences A x :
  In x (differences A) <-> exists a b, In a A /\ In b A /\ b <> a /\ x = csub a b.
Proof.
  unfold differences. rewrite in_flat_map. setoid_rewrite in_map_iff. split.
  - intros (a & ? & b & <- & []%in_remove). now exists a, b.
  - intros (a & b & ? & ? & ? & ->). exists a. split; auto. exists b. auto using in_in_remove.
Qed.

Lemma csub_nonzero a b : b <> a -> csub a b <> c0.
Proof. intros Differ Zero. apply Differ. transitivity (cadd b c0); [| rewrite <- Zero]; ring. Qed.

Lemma singular_coincide A B h : h <> c0 ->
  In h (singular_gains A B) <-> exists x y, In x (list_prod A B) /\ In y (list_prod A B) /\
    x <> y /\ cadd (cmul h (fst x)) (snd x) = cadd (cmul h (fst y)) (snd y).
Proof.
  intros Nonzero. unfold singular_gains. rewrite in_flat_map. setoid_rewrite in_map_iff. split.
  - intros (? & (b & b' & ? & ? & ? & ->)%in_differences & ? & <- &
      (a & a' & ? & ? & ? & ->)%in_differences).
    exists (a, b'), (a', b). one_by_one; auto using in_prod; [congruence |].
    cbn [fst snd]. field. now apply csub_nonzero.
  - intros ([a b'] & [a' b] & []%in_prod_iff & []%in_prod_iff & Differ & Same).
    cbn [fst snd] in Same.
    assert (Bob : b = csub (cadd (cmul h a) b') (cmul h a')) by (rewrite Same; ring).
    assert (a' <> a) by (intros ->; apply Differ; f_equal; rewrite Bob; ring).
    assert (b' <> b).
    { intros ->. apply (csub_nonzero a a'); auto.
      transitivity (cdiv (csub (cadd (cmul h a) b) (cadd (cmul h a') b)) h);
        [| rewrite Same]; now field. }
    exists (csub b b'). split; [apply in_differences; now exists b, b' |].
    exists (csub a a'). split; [| apply in_differences; now exists a, a'].
    rewrite Bob. field. now apply csub_nonzero.
Qed.

Theorem generic_gain_holds : generic_gain.
Proof.
  intros A B h Nonzero received. split; [now apply singular_coincide |].
  intros W T ? P X S L Generic Inside Y.
  assert (Reveals : determines P Y X).
  { intros v w V W' Same. destruct (eq_dec (X v) (X w)); [easy |]. destruct Generic.
    apply singular_coincide; auto. exists (X v), (X w).
    one_by_one; auto; now apply (proj1 (surely_possible _ _) Inside). }
  split; [now apply cEnt_zero |].
  assert (Hides : determines P X Y) by (unfold Y; intros v w _ _ ->; easy).
  apply Rle_antisym; now apply MI_le.
Qed.

(** BPSK for both, in quadrature. *)
Example generic_gain_instance : instance_of generic_gain.
Proof.
  set (A := [(1, 0); (-1, 0)]). exists A, A, (0, 1).
  assert (Nonzero : (0, 1) <> c0) by (intros [=]; lra). split; [easy |].
  exists (C * C)%type, (C * C)%type, _, (uniform (list_prod A A)), (fun x => x), (fun x => x).
  one_by_one; [now apply is_law_uniform | | now apply surely_possible; intros w ?%possible_uniform].
  intros (x & y & X & Y & Differ & Same)%singular_coincide; auto. apply Differ. simpl in X, Y.
  decompose [or] X; decompose [or] Y; subst; try easy; injection Same; simpl; lra.
Qed.
