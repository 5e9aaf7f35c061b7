(** Concrete laws that meet every hypothesis of the theorems on what no scheme can do. *)
From Pncsec Require Export Propositions Converse.

Section Counting.
  Context {W A B : Type} `{Discrete A} `{Discrete B} (l : list W).
  Let tally {C} `{Discrete C} (X : W -> C) x := Z.of_nat (count_occ eq_dec (map X l) x).

  Lemma independent_by_counting (X : W -> A) (Y : W -> B) : l <> [] ->
    forallb (fun w => tally (X & Y) (X w, Y w) * Z.of_nat (length l)
                      =? tally X (X w) * tally Y (Y w))%Z l = true ->
    independent (uniform l) X Y.
  Proof.
    intros N Counts. pose proof (is_law_uniform l N) as L. apply length_pos in N.
    apply independent_MI; auto. rewrite MI_mean by auto. apply mean_zero. intros w I.
    rewrite outcomes_uniform in I. rewrite <- lg_1. f_equal.
    replace (Pr _ (X & Y) _) with (Pr (uniform l) X (X w) * Pr (uniform l) Y (Y w)).
    - apply possible_uniform in I. apply Rinv_r, Rgt_not_eq, Rmult_lt_0_compat; auto with law.
    - rewrite forallb_forall in Counts. apply Counts, Z.eqb_eq, (f_equal IZR) in I.
      unfold tally in I. rewrite !mult_IZR, <- !INR_IZR_INZ in I. rewrite !Pr_uniform.
      apply (Rmult_eq_reg_r (INR (length l) * INR (length l))); [| nra].
      field_simplify; lra.
  Qed.
End Counting.

Local Ltac by_counting := apply independent_by_counting; [easy | now vm_compute].

(** Evaluates each chance under a uniform law on a concrete list. *)
Local Ltac count_chances :=
  rewrite !Pr_uniform, !INR_IZR_INZ;
  repeat match goal with
  | |- context [Z.of_nat ?n] => let v := eval vm_compute in (Z.of_nat n) in
                                change (Z.of_nat n) with v
  end.

Lemma independent_functions {W A B C D} `{Discrete A} `{Discrete B} `{Discrete C} `{Discrete D}
  (P : law W) (X : W -> A) (Y : W -> B) (F : W -> C) (G : W -> D) :
  independent P X Y -> is_law P -> determines P X F -> determines P Y G -> independent P F G.
Proof.
  intros I L DF DG.
  now apply (independent_function P L X), independent_sym, (independent_function P L Y),
    independent_sym.
Qed.

Lemma one_bit_queue {W} (P : law W) (S : W -> bool) : is_law P -> (forall b, Pr P S b = / 2) ->
  forall u, Pr P (fun w => firstn (length u) [S w]) u <= / 2 ^ length u.
Proof.
  intros L Half [| b [| c u]].
  - simpl. rewrite Rinv_1. now apply Pr_le_1.
  - simpl. rewrite Rmult_1_r, <- (Half b). apply Pr_le; auto. congruence.
  - rewrite Pr_never by easy. left. apply Rinv_0_lt_compat, pow_lt. lra.
Qed.

(** Three fair bits: a secret, a filler for Alice, and one for Bob. *)
Module ThreeBits.
  Definition coin := [false; true].
  Definition P := uniform (list_prod (list_prod coin coin) coin).
  Definition secret (w : bool * bool * bool) := fst (fst w).
  Definition filler (w : bool * bool * bool) := snd (fst w).
  Definition point (b : bool) : vector := if b then [1; 0] else [0; 1].
  Definition XA w := point (filler w).
  Definition XB (w : bool * bool * bool) := point (snd w).

  Lemma L : is_law P.
  Proof. now apply is_law_uniform. Qed.
  Lemma point_length b : length (point b) = 2%nat.
  Proof. now destruct b. Qed.
  Lemma apart : independent P snd (filler & secret).
  Proof. by_counting. Qed.
  Lemma hidden {C} `{Discrete C} (Y : _ -> C) : determines P (filler & snd) Y -> MI P Y secret = 0.
  Proof.
    intros D. apply independent_MI, (independent_function P L (filler & snd)); auto using L.
    by_counting.
  Qed.
  Ltac from_bits := unfold superposed, XA, XB; by_parts.
  Ltac from_apart := apply (independent_functions P _ _ _ _ apart L); from_bits.
End ThreeBits.

Section Instances.
  Import ThreeBits.

  Example no_go_instance : instance_of no_go.
  Proof.
    eexists _, bool, _, P, secret, XA, XB, 2%nat.
    one_by_one; [apply L | | from_apart | apply hidden; from_bits]. split; apply point_length.
  Qed.

  (** Two partners, who send the same point. *)
  Example no_go_many_users_instance : instance_of no_go_many_users.
  Proof.
    eexists _, bool, _, P, secret, XA, (fun w => [XB w; XB w]), 2%nat.
    one_by_one; [apply L | | from_apart | apply hidden; from_bits].
    intros w _ _ _ x [<- | [<- | [<- | []]]]; apply point_length.
  Qed.

  (** Modulo 2, with a biased symbol that depends on the secret. *)
  Example secrecy_modulo_lattice_instance : instance_of secrecy_modulo_lattice.
  Proof.
    eexists _, bool, bool, _, _, xorb, false, (fun x => x).
    one_by_one; [now intros [] [] [] | now intros [] | now intros [] |].
    exists P, secret, (fun w => secret w && filler w), snd. one_by_one; [apply L | | by_counting].
    unfold P. intros [] []; now count_chances.
  Qed.

  Example prop1_any_inputs_instance : instance_of prop1_any_inputs.
  Proof.
    eexists _, P, XA, XB, 2%nat. one_by_one; [apply L | split; apply point_length |].
    apply independent_sym. from_apart.
  Qed.

  (** Blocks of two symbols. The queue holds one fair bit, and Bob decodes none of it. *)
  Example prop2_instance : instance_of prop2.
  Proof.
    assert (Member : forall b, incl [point b; point b] (map point coin))
      by (intros [] x [<- | [<- | []]]; simpl; auto).
    eexists _, bool, _, P, secret, (fun w => [XA w; XA w]), (fun w => [XB w; XB w]),
      (map point coin), (map point coin), 2%nat, 2%nat, _.
    one_by_one; [apply L | | | from_apart | apply hidden; from_bits |].
    - now intros x [<- | [<- | [<- | [<- | []]]]].
    - repeat split; apply Member.
    - apply (front_of_queue P secret _ (fun s => [s]) (fun _ => [])); [| easy].
      apply one_bit_queue; [apply L |]. unfold P. intros []; count_chances; lra.
  Qed.
End Instances.

(** Two slots at (2, 4). Unless the first sum is ±4, it hides Alice's first symbol, which then
    pads her secret bit. Bob decodes 3/4 of a bit on average. *)
Module TwoSlots.
  Import ThreeBits.
  Definition added (x : Z * Z) := (fst x + snd x)%Z.
  Definition sign (b : bool) : Z := if b then 1%Z else (-1)%Z.
  Definition alice (u : bool * bool * bool) (past : list Z) : Z :=
    match past with
    | [] => sign (snd u)
    | y :: _ => sign (if (Z.abs y <? 4)%Z then xorb (secret u) (snd u) else filler u)
    end.
  Definition bob (v : Z * Z) (past : list Z) : Z := match past with [] => fst v | _ => snd v end.
  Definition decode (seen : Z * Z * list Z) : list bool :=
    match seen with
    | (v, [y2; y1]) => if (Z.abs y1 <? 4)%Z then [negb (y1 - fst v =? y2 - snd v)%Z] else []
    | _ => []
    end.
  Definition starts := list_prod (list_prod (list_prod coin coin) coin) (list_prod (pam 4) (pam 4)).
  Definition Q := uniform starts.
  Definition sums w := dialogue added (alice (fst w)) (bob (snd w)) 2.
  Definition decoded := mean Q (fun w => INR (length (decode (snd w, sums w)))).

  Lemma LQ : is_law Q.
  Proof. now apply is_law_uniform. Qed.

  Lemma decoded_bits : decoded = 3 / 4.
  Proof.
    transitivity (Pr Q (fun w => length (decode (snd w, sums w))) 1%nat).
    - apply mean_ext. intros w. cbn -[Z.abs Z.add Z.sub]. now destruct (_ <? _)%Z.
    - unfold Q. count_chances. lra.
  Qed.

  Lemma bob_decodes : delivers Q (fun w => secret (fst w)) (snd & sums) decoded.
  Proof.
    apply (front_of_queue Q _ (snd & sums) (fun s => [s]) decode).
    - apply one_bit_queue; [apply LQ |]. unfold Q. intros []; count_chances; lra.
    - apply surely_possible. intros w I%possible_uniform.
      apply (proj1 (forallb_forall (fun w => let u := decode (snd w, sums w) in
        if eq_dec (firstn (length u) [secret (fst w)]) u then true else false) starts)) in I;
        [cbv zeta in I; now destruct eq_dec | now vm_compute].
  Qed.

  Lemma slots_uniform t x : (t < 2)%nat ->
    Pr Q (fun w => let past := dialogue added (alice (fst w)) (bob (snd w)) t in
                   (alice (fst w) past, bob (snd w) past)) x =
    Pr (uniform (pam 2) ** uniform (pam 4)) (fun pair => pair) x.
  Proof.
    intros T. rewrite product_uniform. unfold Q.
    destruct (in_dec eq_dec x (list_prod (pam 2) (pam 4))) as [I | N].
    - destruct t as [| [|]]; try lia; vm_compute in I; decompose [or] I; try easy; subst x;
        count_chances; lra.
    - rewrite !Pr_never; auto; intros w; rewrite outcomes_uniform; [congruence |].
      intros I <-. apply N. destruct w as [u [b c]].
      apply in_prod_iff in I as [_ []%in_prod_iff]. cbv zeta.
      assert (forall b, In (sign b) (pam 2)) by (intros []; vm_compute; auto).
      destruct (dialogue _ _ _ t); apply in_prod; unfold alice; auto.
  Qed.
End TwoSlots.

Import TwoSlots.
Example chained_optimal_instance : instance_of chained_optimal.
Proof.
  eexists Z, Z, _, (bool * bool * bool)%type, (Z * Z)%type, bool, bool, _, _, _, _, _, _, added,
    (uniform (pam 2) ** uniform (pam 4)), Q, fst, snd, ThreeBits.secret, (fun _ => false),
    alice, bob, 2%nat, _.
  one_by_one.
  - split; [apply LQ | split; [by_counting | split; [apply slots_uniform |]]].
    apply independent_MI; [apply LQ | by_counting].
  - left. eexists _, _. one_by_one; [apply bob_decodes | apply information_learnt | reflexivity].
Qed.
