(** Schemes that meet the hypotheses of the chained scheme's theorems, and some of their values. *)
From Pncsec Require Export ChainedChannels ChainedCapacity NoisyRun.
Import Chained.

(** Two 4-QAM constellations: each bit of a label is one coordinate. *)
Definition qam_sum (x : bits * bits) := zip (fun a b => Z.b2z a + Z.b2z b)%Z (fst x) (snd x).
Definition qam := listed 2 2 qam_sum.

Lemma qam_injective x x' u : In x (pairs 2 2) -> In x' (pairs 2 2) ->
  qam_sum x = qam_sum x' -> own u x = own u x' -> x = x'.
Proof.
  destruct x as [[| a [| b []]] [| c [| d []]]]; intros [[=] [=]]%in_pairs.
  destruct x' as [[| a' [| b' []]] [| c' [| d' []]]]; intros [[=] [=]]%in_pairs [=].
  destruct u; intros [= -> ->]; repeat f_equal; apply Z.b2z_inj; lia.
Qed.
Lemma qam_valid : valid qam.
Proof. exact (chained_any_constellations_holds _ _ _ _ _ qam_injective). Qed.

Example chained_any_constellations_instance : instance_of chained_any_constellations.
Proof. eexists (list Z), _, 2%nat, 2%nat, qam_sum. one_by_one. exact qam_injective. Qed.
Example chained_pam_instance : instance_of chained_pam.
Proof. now exists 2%nat, 4%nat. Qed.

(** Three rounds of two symbols. The two secrets are equal, and far from fair. *)
Definition twins := uniform [(digits 8 11, digits 8 11); (digits 8 200, digits 8 200)].
Lemma is_law_twins : is_law twins.
Proof. now apply is_law_uniform. Qed.
Local Ltac plainly :=
  one_by_one;
  try solve [apply qam_valid | apply is_law_twins | apply is_law_fair | easy | cbv; lia].

Example secrecy_chained_instance : instance_of secrecy_chained.
Proof. exists (Build_scheme qam 2 true), 3%nat, 12%nat, twins. plainly. Qed.
Example secrecy_chained_individual_instance : instance_of secrecy_chained_individual.
Proof.
  exists (Build_scheme qam 2 false), 3%nat, 12%nat, Bob, (uniform [digits 8 11; digits 8 200]).
  plainly. now apply is_law_uniform.
Qed.
Example chained_capacity_instance : instance_of chained_capacity.
Proof. exists (Build_scheme qam 2 true), 2%nat, 12%nat. plainly. Qed.
Example chained_rate_formula_instance : instance_of chained_rate_formula.
Proof. now exists 2%nat, 4%nat, true. Qed.
Example chained_decodes_instance : instance_of chained_decodes.
Proof.
  exists (Build_scheme qam 2 true), 1%nat, ([], [], ([], [])), Alice. plainly.
  eexists. now split; [left |].
Qed.
Example chained_rate_instance : instance_of chained_rate.
Proof.
  split; [exists (Build_scheme qam 2 true) | exists (Build_scheme qam 2 false)];
    plainly; exists 3%nat, 12%nat, 2%nat; plainly.
  - exists twins. plainly.
  - exists Alice, Bob, (fair 3). plainly.
Qed.

(** Bits do get through: here Bob hears the first four of Alice's. *)
Example chained_decodes_example :
  let w := (digits 8 180, digits 8 11, (digits 24 7000000, digits 24 9000000)) in
  flat_map (fun r => snd (heard r)) (run (Build_scheme (pam_channel 2 4) 2 true) 3 w)
  = take 4 (digits 8 180).
Proof. vm_compute. reflexivity. Qed.
Example chained_rate_formula_example : key_rate (Build_scheme (pam_channel 2 4) 1 true) = 7 / 4.
Proof.
  rewrite chained_rate_formula_holds, rate_chained_is.
  change (two_to (Nat.min _ _)) with (2 * 2)%Z. change (two_to _) with 16%Z.
  rewrite log2_product, log2_two, mult_IZR by easy. lra.
Qed.

(** * A noisy link. Repeated frames start the key. Then one symbol and two of parity carry two
    secret bits for each user, and the noise may spoil the first sum of such a frame. *)
Import Noisy.

Definition uncoded := Build_code 0 0 (fun _ => []) (fun word => word).
Definition majority := Build_code 2 1 (fun data => data ++ data) (fun word =>
  let x i := nth i (cut 2 3 word) [] in
  let best := if eq_dec (x 0) (x 1) then x 0 else x 2 in best ++ best ++ best)%nat.
Definition steady := Build_layout 3 1 1 (fun _ => majority) (fun _ => 2%nat).
Definition plan (p : past qam) :=
  if (snd (hd ([], O) p) <? 12)%nat then Build_layout 8 2 3 (fun _ => uncoded) (fun _ => O)
  else steady.
Definition spoils (noise : bool) : link qam :=
  fun _ air i y => if noise && (length (hd [] air) =? 3)%nat && (i =? 0)%nat then [1; 1]%Z else y.

Lemma no_errors_equal m n : forall v w : bits, length v = (n * m)%nat -> length w = (n * m)%nat ->
  (errors (cut m n v) (cut m n w) <= 0)%nat -> w = v.
Proof.
  induction n; intros v w A B; [now destruct v, w |]. cbn [cut]. rewrite errors_cons.
  destruct eq_dec as [E |]; [| lia]. intros Rest%IHn; try (rewrite skipn_length; lia).
  now rewrite <- (firstn_skipn m v), E, <- Rest, firstn_skipn.
Qed.

Lemma majority_corrects u x : In x (pairs 2 6) -> let sent := codeword qam steady u (fst x) in
  (errors (symbols qam steady u sent) (symbols qam steady u (snd x)) <= 1)%nat ->
  correct majority (snd x) = sent.
Proof.
  intros I sent Few%Nat.leb_le.
  enough (Test : (if (errors (symbols qam steady u sent) (symbols qam steady u (snd x)) <=? 1)%nat
    then if eq_dec (correct majority (snd x)) sent then true else false else true) = true)
    by (rewrite Few in Test; now destruct eq_dec).
  clear Few. subst sent. revert x I. apply forallb_forall. now destruct u; vm_compute.
Qed.

Lemma plan_is_sound p : sound qam (plan p) (snd (hd ([], O) p)).
Proof.
  unfold plan. destruct (Nat.ltb_spec (snd (hd ([], O) p)) 12);
    (split; [apply Nat.le_0_l || easy | intros u; split; [destruct u; cbv; lia |]]).
  - intros data word D W. apply no_errors_equal; cbn [correct code_of uncoded];
      rewrite ?W; unfold codeword; rewrite app_length, D; now destruct u.
  - intros data word D W. apply (majority_corrects u (data, word)), in_pairs. cbn [fst snd].
    unfold codeword in W. rewrite app_length, take_length, D in W. now destruct u.
Qed.

Example chained_noisy_instance : instance_of chained_noisy.
Proof.
  assert (Enough : forall p u, (2 * data_bits qam (plan p) u <= 64)%nat)
    by (intros; unfold plan; destruct (_ <? _)%nat, u; now apply Nat.leb_le).
  set (w := (digits 8 200, digits 8 100, (digits 64 0, digits 64 (-1)))).
  repeat apply conj;
    eexists qam, plan, 2%nat, 64%nat, twins, bool, _, (uniform [false; true]), spoils;
    one_by_one;
      try solve [apply qam_valid | apply plan_is_sound | apply Enough | now apply is_law_uniform].
  - exists w, true. now vm_compute.
  - exists w, true, Alice. now vm_compute.
  - now exists (fun '(w, e) => (view qam plan (spoils e) 2 w, e)).
Qed.

(** A sum does go wrong here, and each user still hears two bits of the other's secret. *)
Example chained_noisy_example :
  let w := (digits 8 200, digits 8 100, (digits 64 0, digits 64 (-1))) in
  hd [] (nth 1 (view qam plan (spoils true) 2 w) []) <> [1; 1]%Z /\
  map heard (run qam plan (spoils true) 2 w) = [([], []); ([false; true], [true; true])].
Proof. now vm_compute. Qed.
