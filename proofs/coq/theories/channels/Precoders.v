(** Section V for every number of antennas: the aligned columns, and the precoders made of them. *)
From Pncsec Require Import LinearAlgebra.

Lemma aligned_solves h g : solves (2 * N h) (joint h) (M h) g <-> aligned h g.
Proof.
  assert (Split : forall i, combination (2 * N h) g (joint h) i =
    csub (at_relay h g i) (combination (N h) (fun k => g (N h + k)%nat) (H_B h) i)).
  { intros i. replace (2 * N h)%nat with (N h + N h)%nat by lia.
    unfold at_relay, combination, joint, csub. rewrite csum_split. f_equal.
    - apply csum_ext. now intros j ->%Nat.ltb_lt.
    - replace (copp _)
        with (cmul (copp c1) (csum (N h) (fun j => cmul (g (N h + j)%nat) (H_B h j i)))) by ring.
      rewrite <- csum_scale. apply csum_ext. intros j _.
      destruct (Nat.ltb_spec (N h + j) (N h)); [lia |]. replace (N h + j - N h)%nat with j by lia.
      apply injective_projections; simpl; ring. }
  split; intros Each i E%Each; rewrite Split in *; [| rewrite E; ring].
  transitivity (csub (at_relay h g i) c0); [ring | rewrite <- E; ring].
Qed.

Lemma aligned_basis h :
  full_joint_rank h -> exists E, is_basis (below (2 * N h)) (aligned h) (d h) E.
Proof.
  intros Rank. destruct (null_space (2 * N h) (joint h) (M h)) as (k & v & Basis & _ & Exact).
  exists v. apply (basis_iff _ _ _ _ _ (aligned_solves h)). replace (d h) with k; [easy |].
  unfold d. destruct Rank as [Onto%Exact | Free]; [lia |].
  pose proof (few_independent _ _ _ Free). destruct k; [lia |].
  destruct (independent_nonzero _ _ _ O (proj1 Basis)) as (i & B & []); [red; lia |].
  apply (Free (v O)); auto. apply (basis_member _ _ _ _ O Basis). red. lia.
Qed.

Theorem mimo_dof_holds : mimo_dof.
Proof.
  intros h [E Basis]%aligned_basis. split; [now apply basis_dimension with E |].
  clear. intros Alice Bob E [Free Span] c Zero. apply Free.
  assert (Aligned : aligned h (combination (d h) c E)) by (apply Span; now exists c).
  assert (Silent : forall i, below (M h) i -> at_relay h (combination (d h) c E) i = c0).
  { intros i B. unfold at_relay. rewrite combination_twice. now apply Zero. }
  intros k K. red in K. destruct (lt_dec k (N h)); [now apply Alice |].
  replace k with (N h + (k - N h))%nat by lia.
  apply (Bob (fun k => combination (d h) c E (N h + k)%nat)); [| red; lia].
  intros i B. rewrite <- Aligned; auto.
Qed.

(** * Power along a ray *)
Lemma scaled_aligned h t G : aligned_precoders h G -> aligned_precoders h (scaled t G).
Proof.
  assert (Out : forall n g (H : nat -> nat -> C) i,
    combination n (fun k => cmul (t, 0) (g k)) H i = cmul (t, 0) (combination n g H i)).
  { intros. unfold combination. rewrite <- csum_scale. apply csum_ext. intros. ring. }
  intros A s S i B. unfold at_relay, scaled. rewrite !Out. f_equal. now apply A.
Qed.

Lemma power_scaled h t G : power h (scaled t G) = t ^ 2 * power h G.
Proof.
  unfold power. rewrite <- RmaxRmult, <- !sum_scal_l by nra.
  f_equal; apply sum_ext; intros; simpl; ring.
Qed.

Lemma power_positive h G e : precoder_entries h e -> G e <> c0 -> 0 < power h G.
Proof.
  destruct e as [s k]. unfold precoder_entries, below. cbn [fst snd].
  intros [] Nonzero%norm_positive.
  destruct (lt_dec k (N h)); eapply Rlt_le_trans; [| apply Rmax_l | | apply Rmax_r];
    apply (Rlt_le_trans _ _ _ Nonzero), (sum_term_le _ (fun e => fst (G e) ^ 2 + snd (G e) ^ 2));
    (intros; nra) || (apply in_prod; apply in_seq; lia).
Qed.

Lemma power_at_limit h G : 0 < power h G ->
  power h (scaled (sqrt (INR (N h)) / sqrt (power h G)) G) = INR (N h).
Proof.
  intros P. rewrite power_scaled, <- sqrt_div_alt, pow2_sqrt by
    (try apply Rmult_le_pos; auto using pos_INR; left; now apply Rinv_0_lt_compat).
  field. lra.
Qed.

Theorem mimo_zero_forcing_holds : mimo_zero_forcing.
Proof.
  intros h Rank D. split; [now apply aligned_basis |]. intros E Basis.
  destruct (independent_nonzero _ _ _ O (proj1 Basis) D) as (k & K & Nonzero).
  assert (0 < power h (uncurry E)) by now apply power_positive with (O, k).
  split; [now apply sqrt_lt_R0 |]. split; [| now apply power_at_limit].
  apply scaled_aligned. intros s. apply (basis_member _ _ _ _ s Basis).
Qed.

(** * The d² precoders that have one basis vector in one column *)
Definition placed n (E : nat -> nat -> C) t (e : nat * nat) :=
  if (fst e =? t / n)%nat then E (t mod n)%nat (snd e) else c0.

Lemma csum_blocks m n f : csum (m * n) f = csum m (fun s => csum n (fun j => f (s * n + j)%nat)).
Proof. induction m; [easy |]. simpl. now rewrite Nat.add_comm, csum_split, IHm. Qed.

Lemma block_place n s j : below n j -> ((s * n + j) / n = s /\ (s * n + j) mod n = j)%nat.
Proof. split; symmetry; [apply Nat.div_unique with j | apply Nat.mod_unique with s]; auto; lia. Qed.

Lemma placed_column n E c s k : below n s ->
  combination (n * n) c (placed n E) (s, k) = combination n (fun j => c (s * n + j)%nat) E k.
Proof.
  intros S. unfold combination, placed. rewrite csum_blocks, (csum_one _ _ s S); cbn [fst snd].
  - apply csum_ext. intros j [-> ->]%(block_place n s). now rewrite Nat.eqb_refl.
  - intros r _ Other%not_eq_sym%Nat.eqb_neq. apply csum_zero. intros j [-> _]%(block_place n r).
    rewrite Other. ring.
Qed.

Lemma placed_basis h E : is_basis (below (2 * N h)) (aligned h) (d h) E ->
  is_basis (precoder_entries h) (aligned_precoders h) (d h * d h) (placed (d h) E).
Proof.
  intros [Free Span]. split.
  - intros c Zero t T. red in T. assert (d h <> O) by lia.
    assert (below (d h) (t / d h)) by now apply Nat.div_lt_upper_bound.
    rewrite (Nat.div_mod t (d h)), Nat.mul_comm by easy.
    apply (Free (fun j => c (t / d h * d h + j)%nat)); [| now apply Nat.mod_upper_bound].
    intros k K. rewrite <- placed_column by easy. now apply Zero.
  - intros G. split.
    + intros A. destruct (finite_choice (fun _ => c0) (fun s c => forall k, below (2 * N h) k ->
        G (s, k) = combination (d h) c E k) (d h)) as [c Columns].
      { intros s S%A. now apply Span in S. }
      exists (fun t => c (t / d h)%nat (t mod d h)%nat). intros [s k] [S K].
      rewrite placed_column, Columns by easy. apply combination_ext.
      now intros j [-> ->]%(block_place (d h) s).
    + intros [c Entries] s S. apply Span. eexists. intros k K.
      now rewrite Entries, placed_column.
Qed.

Theorem prop6_corrected_holds : prop6_corrected.
Proof.
  intros h [E Basis%placed_basis]%aligned_basis. split; [now apply basis_dimension in Basis |].
  intros G e Aligned Entry Nonzero. pose proof (power_positive h G e Entry Nonzero) as P.
  pose proof (power_at_limit h G P) as Limit. set (t := _ / _) in Limit.
  assert (0 < t).
  { apply Rdiv_lt_0_compat; apply sqrt_lt_R0; [| easy]. apply lt_0_INR.
    destruct Entry as [_ K]. red in K. lia. }
  exists t. split; [auto using scaled_aligned |]. intros u (? & _ & Also).
  rewrite power_scaled in Limit, Also.
  assert (t ^ 2 = u ^ 2) by (apply (Rmult_eq_reg_r (power h G)); lra). nra.
Qed.

(** * Instances: one antenna each, with H_A = 1 and H_B = i *)
Definition turned := {| M := 1; N := 1; H_A _ _ := c1; H_B _ _ := (0, 1) |}.

Lemma turned_rank : full_joint_rank turned.
Proof.
  left. intros y. exists (fun k => if (k =? 0)%nat then y O else c0).
  intros [|] B; [| red in B; simpl in B; lia]. apply injective_projections; simpl; ring.
Qed.

Example mimo_dof_instance : instance_of mimo_dof.
Proof.
  destruct (aligned_basis _ turned_rank) as [E Basis]. exists turned.
  one_by_one; [apply turned_rank | | | now exists E];
    (intros c Zero [|] B; [| red in B; simpl in B; lia]); injection (Zero O B) as ? ?;
    apply injective_projections; simpl in *; lra.
Qed.

Example mimo_zero_forcing_instance : instance_of mimo_zero_forcing.
Proof.
  destruct (aligned_basis _ turned_rank) as [E Basis]. exists turned.
  one_by_one; [apply turned_rank | easy | now exists E].
Qed.

Example prop6_corrected_instance : instance_of prop6_corrected.
Proof.
  exists turned. split; [apply turned_rank |].
  exists (fun e => if (snd e =? 0)%nat then (0, 1) else c1), (O, O). one_by_one.
  - intros s _ i _. apply injective_projections; simpl; ring.
  - cbv. lia.
  - intros [=]. lra.
Qed.
