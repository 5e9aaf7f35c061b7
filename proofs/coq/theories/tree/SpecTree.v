From Pncsec Require Export Spec.

(** * The paper's encoders (Section IV), for M_A = 2^a and M_B = 2^b

    An encoder reads a public and a secret queue of bits.
    It returns a point, and the number of secret bits that it took. *)
Definition two_to (m : nat) : Z := (2 ^ Z.of_nat m)%Z.

(** A point's level is the highest of 0..a that holds it. *)
Definition highest_level (a : nat) (holds : Z -> bool) : nat :=
  match find (fun k => holds (Z.of_nat k)) (rev (seq 0 (S a))) with Some k => k | None => S a end.
Definition alice_level (a : nat) (x : Z) :=
  highest_level a (fun k => in_level_alice (two_to a) (Z.of_nat a) k x).
Definition bob_level (a b : nat) (x : Z) :=
  highest_level a (fun k => in_level_bob (two_to a) (two_to b) (Z.of_nat a) k x).
Definition coop_level (a b : nat) (x : Z) :=
  highest_level a (fun k => in_level_coop (two_to a) (two_to b) k x).

(** The point whose label is m - k public bits, then k secret bits. *)
Definition encode_at (m k : nat) (public secret : list bool) : Z * nat :=
  let label := firstn (m - k) public ++ firstn k secret in
  (pam_point (two_to m) (fold_left descend (map Z.b2z label) 0%Z), k).

(** Walk down on public bits until all that lies below is secret, and give the height there. *)
Fixpoint tree_walk (level : Z -> nat) (m : nat) (node : Z) (height : nat) (public : list bool) :=
  match height, public with
  | S lower, bit :: rest =>
      if (level (pam_point (two_to m) (node * two_to height)) <? height)%nat
      then tree_walk level m (descend node (Z.b2z bit)) lower rest else height
  | _, _ => height
  end.
Definition tree_encode (level : Z -> nat) (m : nat) (public secret : list bool) :=
  encode_at m (tree_walk level m 0 m public) public secret.

(** The two tree encoders, and Alice's cooperative one. Only the last reads the partner's point. *)
Inductive paper_encoder := TreeAlice | TreeBob | CoopAlice.
Definition paper_encode (e : paper_encoder) (a b : nat) (partner : Z) :=
  match e with
  | TreeAlice => tree_encode (alice_level a) a
  | TreeBob => tree_encode (bob_level a b) b
  | CoopAlice => encode_at a (coop_level a b partner)
  end.
Definition paper_rate (e : paper_encoder) (a b : nat) : R :=
  match e with
  | TreeAlice => rate_alice (two_to a)
  | TreeBob => rate_bob (two_to a) (two_to b)
  | CoopAlice => rate_coop (two_to a) (two_to b)
  end.

(** One symbol: b fair public bits, n fair secret bits and the partner's uniform point, all
    independent. The sizes are the paper's, and neither queue can run out. *)
Definition paper_sizes (a b n : nat) := (1 <= a /\ a < b /\ a <= n)%nat.
Section OneSymbol.
  Context (e : paper_encoder) (a b n : nat).
  Let outcome := (list bool * list bool * Z)%type.
  Definition paper_inputs : law outcome :=
    fair b ** fair n ** uniform (pam (two_to match e with TreeBob => a | _ => b end)).
  Definition secret_queue (w : outcome) := snd (fst w).
  Definition paper_sent (w : outcome) := paper_encode e a b (snd w) (fst (fst w)) (secret_queue w).
  Definition paper_sum (w : outcome) := (fst (paper_sent w) + snd w)%Z.
  Definition mean_taken := mean paper_inputs (fun w => INR (snd (paper_sent w))).
  Definition stream_leak := MI paper_inputs paper_sum secret_queue.
End OneSymbol.

(** Fair bits give uniform symbols: from both tree encoders, and with cooperation at any level. *)
Definition symbols_uniform : Prop := forall a b n, paper_sizes a b n ->
  let is_uniform m (encode : list bool -> list bool -> Z * nat) :=
    forall x, In x (pam (two_to m)) ->
    Pr (fair b ** fair n) (fun w => fst (encode (fst w) (snd w))) x = / IZR (two_to m) in
  is_uniform a (tree_encode (alice_level a) a) /\ is_uniform b (tree_encode (bob_level a b) b) /\
  forall k, (k <= a)%nat -> is_uniform a (encode_at a k).

(** The mean number of secret bits that each tree encoder takes is Theorem 2's rate. *)
Definition thm2 : Prop := forall a b n, paper_sizes a b n ->
  mean_taken TreeAlice a b n = rate_alice (two_to a) /\
  mean_taken TreeBob a b n = rate_bob (two_to a) (two_to b).

(** The mean number of secret bits that the cooperative encoder takes is Theorem 3's rate. *)
Definition thm3 : Prop := forall a b n, paper_sizes a b n ->
  mean_taken CoopAlice a b n = rate_coop (two_to a) (two_to b).

(** Each tree encoder leaks at every size where its rate is positive. *)
Definition tree_always_leaks : Prop := forall e a b n, paper_sizes a b n -> e <> CoopAlice ->
  paper_rate e a b > 0 -> stream_leak e a b n > 0.

(** The sum modulo 2 M_A says nothing of either tree encoder's secret queue. *)
Definition secrecy_modular : Prop := forall e a b n, paper_sizes a b n -> e <> CoopAlice ->
  MI (paper_inputs e a b n) (fun w => (paper_sum e a b w mod (2 * two_to a))%Z) secret_queue = 0.

(** For M_B >= 4 M_A, M_B times each encoder's leak is what it is at M_B = 4 M_A. *)
Definition leak_scaling : Prop := forall e a b n, paper_sizes a b n -> (a + 2 <= b)%nat ->
  IZR (two_to b) * stream_leak e a b n = IZR (two_to (a + 2)) * stream_leak e a (a + 2) n.

(** The leak is at most M_A / (5 M_B) for Alice's tree encoder, and 2 M_A / M_B for the others. *)
Definition leak_bound : Prop := forall e a b n, paper_sizes a b n ->
  let c := match e with TreeAlice => 1 / 5 | _ => 2 end in
  stream_leak e a b n <= c * IZR (two_to a) / IZR (two_to b).

(** Each encoder's leak lies between 0 and its rate. *)
Definition leak_within_rate : Prop := forall e a b n, paper_sizes a b n ->
  0 <= stream_leak e a b n <= paper_rate e a b.
