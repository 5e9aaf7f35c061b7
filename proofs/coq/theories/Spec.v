(** Every definition and every final statement. The other files only prove them.

    For each statement x, a run checks x_holds : x, and x_instance : instance_of x, which says that
    its hypotheses can be met. Formulas.v is generated from the closed forms that Python runs.

    sum l f      the sum of f over the list l     Pr P X x      P(X = x)
    law A        outcomes with probabilities      Ent P X       H(X), in bits
    mean P f     E[f]                             cEnt P X Y    H(X | Y)
    X & Y        the pair (X, Y)                  MI P X Y      I(X; Y)
    P ** Q       two independent draws            cMI P X Y W   I(X; Y | W) *)
From Coq Require Export Reals ZArith List Bool.
From Pncsec Require Export Formulas.
Export ListNotations.
Open Scope R_scope.

(** * Finite probability and entropy, as in a textbook *)
Class Discrete (A : Type) := eq_dec : forall x y : A, {x = y} + {x <> y}.
#[export] Instance discrete_bool : Discrete bool := bool_dec.
#[export] Instance discrete_nat : Discrete nat := Nat.eq_dec.
#[export] Instance discrete_Z : Discrete Z := Z.eq_dec.
#[export] Instance discrete_R : Discrete R := Req_EM_T.
#[export] Instance discrete_list {A} (d : Discrete A) : Discrete (list A) := list_eq_dec d.
#[export] Instance discrete_pair {A B} (a : Discrete A) (b : Discrete B) : Discrete (A * B) :=
  ltac:(intros x y; decide equality).

Definition sum {A} (l : list A) (f : A -> R) : R := fold_right (fun a s => f a + s) 0 l.
Definition lg (x : R) : R := ln x / ln 2.

Definition law (A : Type) := list (A * R).
Definition is_law {A} (P : law A) := (forall e, In e P -> 0 <= snd e) /\ sum P snd = 1.
Definition uniform {A} (l : list A) : law A := map (fun a => (a, / INR (length l))) l.
Definition product {A B} (P : law A) (Q : law B) : law (A * B) :=
  map (fun e => (fst (fst e), fst (snd e), snd (fst e) * snd (snd e))) (list_prod P Q).
Definition both {W A B} (X : W -> A) (Y : W -> B) (w : W) := (X w, Y w).
Infix "**" := product (at level 40, left associativity).
Infix "&" := both (at level 41, left associativity).

Definition mean {W} (P : law W) (f : W -> R) : R := sum P (fun e => snd e * f (fst e)).
Definition Pr {W A} `{Discrete A} (P : law W) (X : W -> A) (x : A) : R :=
  mean P (fun w => if eq_dec (X w) x then 1 else 0).
Definition values {W A} `{Discrete A} (P : law W) (X : W -> A) : list A :=
  nodup eq_dec (map (fun e => X (fst e)) P).
Definition Ent {W A} `{Discrete A} (P : law W) (X : W -> A) : R :=
  - sum (values P X) (fun x => Pr P X x * lg (Pr P X x)).

Section Measures.
  Context {W A B C : Type} `{Discrete A} `{Discrete B} `{Discrete C} (P : law W).
  Definition cEnt (X : W -> A) (Y : W -> B) := Ent P (X & Y) - Ent P Y.
  Definition MI (X : W -> A) (Y : W -> B) := Ent P X + Ent P Y - Ent P (X & Y).
  Definition cMI (X : W -> A) (Y : W -> B) (V : W -> C) :=
    Ent P (X & V) + Ent P (Y & V) - Ent P (X & Y & V) - Ent P V.
  Definition independent (X : W -> A) (Y : W -> B) :=
    forall x y, Pr P (X & Y) (x, y) = Pr P X x * Pr P Y y.
End Measures.

(** n fair bits, and M-PAM. *)
Fixpoint words (n : nat) : list (list bool) :=
  match n with O => [[]] | S m => map (cons false) (words m) ++ map (cons true) (words m) end.
Definition fair (n : nat) : law (list bool) := uniform (words n).
Definition pam (size : Z) : list Z :=
  map (fun i => 2 * Z.of_nat i - (size - 1))%Z (seq 0 (Z.to_nat size)).

(** R̂ = H(X_A | X_A + X_B), for uniform and independent PAM symbols. *)
Definition R_hat (ma mb : Z) : R :=
  cEnt (uniform (pam ma) ** uniform (pam mb)) fst (fun x => (fst x + snd x)%Z).

(** * The chained scheme: two of Python's [ChainedUser], round after round *)
Module Chained.
  Inductive user := Alice | Bob.
  Definition partner u := match u with Alice => Bob | Bob => Alice end.
  Definition own {A} u (pair : A * A) := match u with Alice => fst pair | Bob => snd pair end.

  (** A queue that has run out gives zeros. Numbers are written with the highest bit first. *)
  Notation bits := (list bool).
  Fixpoint take n (q : bits) := match n with O => [] | S m => hd false q :: take m (tl q) end.
  Definition number (w : bits) := fold_left (fun x b => descend x (Z.b2z b)) w 0%Z.
  Fixpoint digits n x := match n with O => [] | S m => Z.testbit x (Z.of_nat m) :: digits m x end.
  Definition zip {A B C} (f : A -> B -> C) xs ys :=
    map (fun p => f (fst p) (snd p)) (combine xs ys).
  Definition padded := zip (fun b k => (pad_bit (Z.b2z b) (Z.b2z k) =? 1)%Z).

  (** Two constellations, of 2^log_ma and 2^log_mb points. A symbol is a point's label, a word of
      bits. A pair is Alice's and then Bob's, and [add] gives the sum of its points. *)
  Record channel := {
    log_ma : nat; log_mb : nat; Y : Type; discrete_Y : Discrete Y; add : bits * bits -> Y;
    cancel : user -> bits -> Y -> bits; fibre : Y -> Z; position : bits * bits -> Z }.
  #[export] Existing Instance discrete_Y.
  Definition width c u := own u (log_ma c, log_mb c).
  Definition pairs a b := list_prod (words a) (words b).
  Definition preimage {A B} `{Discrete B} (f : A -> B) y :=
    filter (fun x => if eq_dec (f x) y then true else false).

  (** [cancel] finds the partner's symbol, [fibre] is |ψ⁻¹(y)|, and [position] numbers ψ⁻¹(y) in
      any order. *)
  Definition valid c := forall x, In x (pairs (log_ma c) (log_mb c)) ->
    let same_sum := preimage (add c) (add c x) (pairs (log_ma c) (log_mb c)) in
    (forall u, cancel c u (own u x) (add c x) = own (partner u) x) /\
    fibre c (add c x) = Z.of_nat (length same_sum) /\ (0 <= position c x < fibre c (add c x))%Z /\
    forall x', In x' same_sum -> position c x' = position c x -> x' = x.

  (** Any sum map, with ψ⁻¹(y) listed in the order of Alice's labels. And PAM, in closed form. *)
  Definition listed {T} `{Discrete T} a b (f : bits * bits -> T) := {|
    log_ma := a; log_mb := b; add := f;
    cancel u mine y :=
      own (partner u) (hd ([], []) (preimage (own u) mine (preimage f y (pairs a b))));
    fibre y := Z.of_nat (length (preimage f y (pairs a b)));
    position x := Z.of_nat (length (filter (fun x' => number (fst x') <? number (fst x))%Z
                                      (preimage f (f x) (pairs a b)))) |}.
  Definition pam_channel a b :=
    let M u := (2 ^ Z.of_nat (own u (a, b)))%Z in
    let point u w := pam_point (M u) (number w) in {|
    log_ma := a; log_mb := b; add x := (point Alice (fst x) + point Bob (snd x))%Z;
    cancel u mine y := digits (own u (b, a)) (pam_index (M (partner u)) (y - point u mine));
    fibre := fibre_size (Z.min (M Alice) (M Bob)) (Z.max (M Alice) (M Bob));
    position x := fibre_position (M Bob) (number (fst x)) (number (snd x)) |}.

  (** R̂ = H(X_A | Y), for uniform and independent symbols. *)
  Definition uniform_pair c := fair (log_ma c) ** fair (log_mb c).
  Definition equivocation c := cEnt (uniform_pair c) fst (add c).

  (** A block's key: its position among the blocks with the same sums, within its part. *)
  Definition locate c '(place, size) x :=
    (join_positions place (position c x) (fibre c (add c x)), size * fibre c (add c x))%Z.
  Fixpoint offset n size place := match n with O => [] | S k =>
    if in_part size place (2 ^ Z.of_nat k) then digits k place else offset k size place end.
  Definition block_key c block :=
    let (place, size) := fold_left (locate c) block (0, 1)%Z in
    offset (S (Z.to_nat (Z.log2 size))) size place.

  (** A round is one block of L symbols. [cut m n w] is the first n pieces of w, of length m. *)
  Record scheme := { over :> channel; L : nat; joint : bool }.
  Fixpoint cut {A} m n (w : list A) :=
    match n with O => [] | S k => firstn m w :: cut m k (skipn m w) end.
  Definition pad s u turn (key : bits) :=
    let k := Z.to_nat (alice_share (Z.of_nat (length key)) turn) in
    if joint s then own u (firstn k key, skipn k key) else key.

  (** What one user holds. [receive] reads only that, the user's own symbols x and the sums y. *)
  Record state := State { key : bits; secret : bits; filler : bits }.
  Definition send s u turn me :=
    let p := pad s u turn (key me) in
    let w := take (length p) (secret me) in
    let rest := (L s * width s u - length p)%nat in
    (w, cut (width s u) (L s) (padded w p ++ take rest (filler me)),
     State (key me) (skipn (length p) (secret me)) (skipn rest (filler me))).
  Definition receive (s : scheme) u turn me x y :=
    let other := zip (cancel s u) x y in
    let p := pad s (partner u) turn (key me) in
    (padded (firstn (length p) (concat other)) p,
     State (block_key s (own u (combine x other, combine other x))) (secret me) (filler me)).

  (** Ray sees the sums of what is sent. *)
  Record round := Round { taken : bits * bits; sent : list (bits * bits); heard : bits * bits }.
  Fixpoint run_from s turn n alice bob := match n with O => [] | S m =>
    let '(wa, xa, alice) := send s Alice turn alice in
    let '(wb, xb, bob) := send s Bob turn bob in
    let y := map (add s) (combine xa xb) in
    let (ha, alice) := receive s Alice turn alice xa y in
    let (hb, bob) := receive s Bob turn bob xb y in
    Round (wa, wb) (combine xa xb) (ha, hb) :: run_from s (turn + 1)%Z m alice bob end.

  (** An outcome is a pair of secret queues, and then a pair of filler queues. *)
  Definition run s n '((sa, sb), (fa, fb)) := run_from s 0 n (State [] sa fa) (State [] sb fb).
  Definition view (s : scheme) n w := map (fun r => map (add s) (sent r)) (run s n w).
  (** The number of secret bits that u sends in round t, counted from 0. *)
  Definition carried s n u t w :=
    INR (nth t (map (fun r => length (own u (taken r))) (run s n w)) O).
  (** N bits last a user n rounds. *)
  Definition enough s n N := (n * (L s * Nat.max (log_ma s) (log_mb s)) <= N)%nat.
  (** The fillers are fair, and independent of the secrets and of each other. *)
  Definition with_fillers (secrets : law (bits * bits)) N := secrets ** (fair N ** fair N).
  (** The secret of u has the law P. The partner's is fair, and independent of it. *)
  Definition with_fair_partner u (P : law bits) N := own u (P ** fair N, fair N ** P).
  (** The mean key length per symbol, over a uniform block of pairs. *)
  Definition key_rate s := mean (fair (L s * log_ma s) ** fair (L s * log_mb s)) (fun w =>
    let x u := cut (width s u) (L s) (own u w) in
    INR (length (block_key s (combine (x Alice) (x Bob))))) / INR (L s).
End Chained.

Section ChainedClaims.
Import Chained.

(** Any sum map that is injective in each argument gives a valid channel. The sum of any two
    constellations is such a map. *)
Definition chained_any_constellations : Prop := forall T `(Discrete T) a b (f : bits * bits -> T),
  (forall x x' u, In x (pairs a b) -> In x' (pairs a b) ->
     f x = f x' -> own u x = own u x' -> x = x') ->
  valid (listed a b f).

(** So do PAM's closed forms, and their R̂ is the paper's. *)
Definition chained_pam : Prop := forall a b, valid (pam_channel a b) /\
  equivocation (pam_channel a b) = R_hat (2 ^ Z.of_nat a) (2 ^ Z.of_nat b).

(** Joint mode hides the pair of secrets, whatever their law. *)
Definition secrecy_chained : Prop := forall (s : scheme) n N secrets,
  valid s -> joint s = true -> enough s n N -> is_law secrets ->
  MI (with_fillers secrets N) (view s n) fst = 0.

(** A user's secret is hidden, whatever its law, if the partner's is fair and independent. *)
Definition secrecy_chained_individual : Prop := forall (s : scheme) n N u secret,
  valid s -> joint s = false -> enough s n N -> is_law secret ->
  MI (with_fillers (with_fair_partner u secret N) N) (view s n) (fun w => own u (fst w)) = 0.

(** In each round the partner hears the bits that u took. They are the front of u's queue. *)
Definition chained_decodes : Prop := forall (s : scheme) n w u, valid s ->
  (forall r, In r (run s n w) -> own (partner u) (heard r) = own u (taken r)) /\
  let message := flat_map (fun r => own u (taken r)) (run s n w) in
  message = take (length message) (own u (fst w)).

(** The key rate exceeds R̂ - 2/L. Each round but the first carries secret bits at that rate:
    for the two users together in joint mode, and for each of them in individual mode. *)
Definition chained_rate : Prop := forall s : scheme, valid s -> (1 <= L s)%nat ->
  key_rate s > equivocation s - 2 / INR (L s) /\
  forall n N t, enough s n N -> (1 <= t < n)%nat ->
    (joint s = true -> forall secrets, is_law secrets ->
       mean (with_fillers secrets N) (fun w => carried s n Alice t w + carried s n Bob t w)
       = INR (L s) * key_rate s) /\
    (joint s = false -> forall u v secret, is_law secret ->
       mean (with_fillers (with_fair_partner u secret N) N) (carried s n v t)
       = INR (L s) * key_rate s).

(** For PAM, the closed form rate_chained is the key rate at L = 1. *)
Definition chained_rate_formula : Prop := forall a b mode,
  key_rate (Build_scheme (pam_channel a b) 1 mode)
  = rate_chained (2 ^ Z.of_nat (Nat.min a b)) (2 ^ Z.of_nat (Nat.max a b)).
End ChainedClaims.

(** * The chained scheme over a noisy link, in joint mode: Python's [Protected] *)
Module Noisy.
  Import Chained.

  (** A systematic code, which appends [checks] symbols and is meant to correct t wrong ones. *)
  Record code := { checks : nat; t : nat; parity : bits -> bits; correct : bits -> bits }.
  (** A frame has [blocks] blocks of [block] symbols, and each symbol is sent [copies] times.
      The frame of u carries [share u] secret bits. *)
  Record layout :=
    { blocks : nat; block : nat; copies : nat; code_of : user -> code; share : user -> nat }.
  Definition errors {A} `{Discrete A} (xs ys : list A) :=
    list_sum (zip (fun x y => if eq_dec x y then 0 else 1)%nat xs ys).

  Section Frame.
    Context (c : channel) (l : layout).
    Definition symbols u := cut (A := bool) (width c u) (blocks l * block l).
    Definition parity_bits u := (checks (code_of l u) * width c u)%nat.
    Definition data_bits u := (blocks l * block l * width c u - parity_bits u)%nat.
    Definition codeword u data := data ++ take (parity_bits u) (parity (code_of l u) data).
    Definition frame_key pairs := flat_map (block_key c) (cut (block l) (blocks l) pairs).

    (** The key pads Alice's parity, then Bob's, then Alice's secret bits, then Bob's. *)
    Definition slice (size : user -> nat) u key :=
      take (size u) (own u (key, skipn (size Alice) key)).
    Definition mask u key := repeat false (data_bits u) ++ slice parity_bits u key.
    Definition pad u key :=
      slice (share l) u (skipn (parity_bits Bob) (skipn (parity_bits Alice) key)).

    (** The pads fit in a key of k bits and in the frames, and both codes correct t errors. *)
    Definition sound k :=
      (parity_bits Alice + parity_bits Bob + share l Alice + share l Bob <= k)%nat /\
      forall u, (share l u + parity_bits u <= blocks l * block l * width c u)%nat /\
      forall data word, length data = data_bits u -> length word = length (codeword u data) ->
        (errors (symbols u (codeword u data)) (symbols u word) <= t (code_of l u))%nat ->
        correct (code_of l u) word = codeword u data.

    Definition send u me :=
      let w := take (share l u) (secret me) in
      let rest := (data_bits u - share l u)%nat in
      let word := codeword u (padded w (pad u (key me)) ++ take rest (filler me)) in
      (w, word, symbols u (padded word (mask u (key me))),
       State (key me) (skipn (share l u) (secret me)) (skipn rest (filler me))).
    (** Gives the partner's word and secret bits, and the pairs, as u believes them to be. *)
    Definition receive u me x y :=
      let v := partner u in
      let noisy := concat (zip (fun a b => take (width c v) (cancel c u a b)) x y) in
      let word := correct (code_of l v) (padded noisy (mask v (key me))) in
      let other := symbols v (padded word (mask v (key me))) in
      (word, padded (firstn (share l v) word) (pad v (key me)),
       own u (combine x other, combine other x)).
  End Frame.

  (** The public past is each frame's sums and the length of its key, latest first. *)
  Definition past c := list (list (Y c) * nat).
  (** [link u air i y] is what u receives for y, the i-th sum of the frame. It may depend on all
      the sums that have been on the air, this frame's too. *)
  Definition link c := user -> list (list (Y c)) -> nat -> Y c -> Y c.
  Definition error_free c : link c := fun _ _ _ y => y.

  Section Run.
    Context (c : channel) (plan : past c -> layout) (deliver : link c).
    Definition advance (p : past c) me pairs :=
      let key := frame_key c (plan p) pairs in
      ((map (add c) pairs, length key) :: p, State key (secret me) (filler me)).

    (** Each frame's round, with its copies; whether neither user got more than t wrong sums; and
        whether both decoders found the word that was sent. Each user keeps their own past. *)
    Fixpoint run_from n air alice bob := match n with O => [] | S m =>
      let '((pa, alice), (pb, bob)) := (alice, bob) in
      let '(wa, word_a, xa, alice) := send c (plan pa) Alice alice in
      let '(wb, word_b, xb, bob) := send c (plan pb) Bob bob in
      let y := map (add c) (combine xa xb) in
      let got u := zip (deliver u (y :: air)) (seq 0 (length y)) y in
      let '(found_b, ha, pairs_a) := receive c (plan pa) Alice alice xa (got Alice) in
      let '(found_a, hb, pairs_b) := receive c (plan pb) Bob bob xb (got Bob) in
      let on_air := flat_map (fun x => repeat x (copies (plan pa))) (combine xa xb) in
      (Round (wa, wb) on_air (ha, hb),
       (errors y (got Bob) <=? t (code_of (plan pa) Alice))
         && (errors y (got Alice) <=? t (code_of (plan pb) Bob)),
       if eq_dec (found_a, found_b) (word_a, word_b) then true else false)
      :: run_from m (y :: air) (advance pa alice pairs_a) (advance pb bob pairs_b) end.

    Definition frames n '((sa, sb), (fa, fb)) :=
      run_from n [] ([], State [] sa fa) ([], State [] sb fb).
    Definition run n w := map (fun f => fst (fst f)) (frames n w).
    Definition view n w := map (fun r => map (add c) (sent r)) (run n w).
    Definition few_errors n w := forallb (fun f => snd (fst f)) (frames n w).
    Definition corrected n w := forallb snd (frames n w).
  End Run.

  (** The total variation distance between the laws of X and X'. *)
  Definition distance {W A} `{Discrete A} (P : law W) (X X' : W -> A) :=
    sum (nodup eq_dec (values P X ++ values P X')) (fun x => Rabs (Pr P X x - Pr P X' x)) / 2.
End Noisy.

Section NoisyClaim.
Import Chained Noisy.

(** The noise e is drawn apart from the secrets and fillers, and picks the link. Ray sees it, and
    every copy of every sum. [seen] is his view, with anything at all after a decoder fails. *)
Definition chained_noisy : Prop :=
  forall c (plan : past c -> layout) n N secrets E `(Discrete E) noise (links : E -> link c),
  valid c -> (forall p, sound c (plan p) (snd (hd ([], O) p))) ->
  (forall p u, n * data_bits c (plan p) u <= N)%nat -> is_law secrets -> is_law noise ->
  let P := with_fillers secrets N ** noise in
  let S '(w, _) := fst w in
  let few '(w, e) := few_errors c plan (links e) n w in
  let good '(w, e) := corrected c plan (links e) n w in
  let actual '(w, e) := (view c plan (links e) n w, e) in
  let ideal '(w, e) := (view c plan (error_free c) n w, e) in
  (forall w e, few (w, e) = true -> good (w, e) = true) /\
  (forall w e u, good (w, e) = true ->
     let rounds := run c plan (links e) n w in
     let message := flat_map (fun r => own (partner u) (heard r)) rounds in
     rounds = run c plan (error_free c) n w /\
     message = flat_map (fun r => own u (taken r)) rounds /\
     message = take (length message) (own u (fst w))) /\
  MI P ideal S = 0 /\
  forall seen, (forall o, good o = true -> seen o = actual o) ->
    distance P (seen & S) (ideal & S) <= Pr P good false <= Pr P few false.
End NoisyClaim.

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

(** The pairs (h, c) of each level below a. They are generated from what Python runs. *)
Definition leak_cells (e : paper_encoder) (a b : nat) : list (Z * Z) :=
  let cells := match e with TreeAlice => cells_alice | TreeBob => cells_bob | _ => cells_coop end in
  flat_map (fun k => cells (two_to a) (two_to b) (Z.of_nat k)) (seq 0 a).

(** The closed form in the leak columns of [rates] is the leak. *)
Definition leak_formula : Prop := forall e a b n, paper_sizes a b n ->
  let ma := IZR (two_to a) in
  stream_leak e a b n =
  (sum (leak_cells e a b) (fun '(h, c) => IZR c * (IZR h * log2 h))
   - 2 * ma * log2_hyperfactorial (two_to a - 1)) / (ma * ma * IZR (two_to b)).

(** * The closed forms and their limits

    [bound], [rate_bob], [rate_coop] and [gap_coop] are generated from the formulas that Python
    runs. [log2 n] is [lg (IZR n)]. *)

Definition tends_to (f : Z -> R) (limit : R) : Prop :=
  forall margin, 0 < margin -> exists N, forall n, (N <= n)%Z -> Rabs (f n - limit) < margin.

(** Theorem 1: H(X_A | Y) has the closed form. *)
Definition thm1 : Prop := forall ma mb, (1 <= ma <= mb)%Z -> R_hat ma mb = bound ma mb.

(** H(X_A | Y) tends to log2 M_A as M_B grows. *)
Definition thm1_limit : Prop := forall ma, (1 <= ma)%Z -> tends_to (R_hat ma) (log2 ma).

(** So do the closed forms of Bob's rate and the cooperative rate. *)
Definition rate_limits : Prop :=
  forall ma, tends_to (rate_bob ma) (log2 ma) /\ tends_to (rate_coop ma) (log2 ma).

(** At M_B = ratio * M_A, the gap between H(X_A | Y) and the closed form of the cooperative rate
    tends to (4 - log2(e)/2) / ratio. *)
Definition gap_coop_limit : Prop :=
  forall ratio, (1 <= ratio)%Z ->
    let gap ma := Rabs (R_hat ma (ratio * ma) - rate_coop ma (ratio * ma)) in
    (forall ma, (1 <= ma)%Z -> gap_coop ma (ratio * ma) = gap ma) /\
    tends_to gap ((4 - lg (exp 1) / 2) / IZR ratio).

(** With M-PAM for both users, the real sum leaks less than 1 bit of a symbol, and that tends to
    log2(e)/2. *)
Definition real_sum_leak : Prop :=
  let leak m := MI (uniform (pam m) ** uniform (pam m)) fst (fun x => (fst x + snd x)%Z) in
  (forall m, (1 <= m)%Z -> leak m < 1) /\ tends_to leak (lg (exp 1) / 2).

(** * What no scheme can do

    A point is a vector of real coordinates. That covers complex points and blocks of symbols. *)
Notation vector := (list R).
Definition vector_sum (x y : vector) : vector := map (fun p => fst p + snd p) (combine x y).
Definition superposed {W} (XA XB : W -> vector) (w : W) := vector_sum (XA w) (XB w).
Definition surely {W} (P : law W) (fact : W -> Prop) := forall w p, In (w, p) P -> 0 < p -> fact w.

(** If the partner is independent, a sum that hides the secret needs a symbol that hides it.
    A law is a finite list, so each symbol has finite support. This is false without that. *)
Definition no_go : Prop :=
  forall W T `(Discrete T) (P : law W) (S : W -> T) (XA XB : W -> vector) d, is_law P ->
  surely P (fun w => length (XA w) = d /\ length (XB w) = d) -> independent P XB (XA & S) ->
  MI P (superposed XA XB) S = 0 -> MI P XA S = 0.

(** The same with any number of partners, who may depend on each other. *)
Definition no_go_many_users : Prop :=
  forall W T `(Discrete T) (P : law W) (S : W -> T) (X : W -> vector) partners d, is_law P ->
  surely P (fun w => forall x, In x (X w :: partners w) -> length x = d) ->
  independent P partners (X & S) ->
  MI P (fun w => fold_right vector_sum (X w) (partners w)) S = 0 -> MI P X S = 0.

(** In a group, an independent uniform partner hides the user's symbol, and any secret in it. *)
Definition secrecy_modulo_lattice : Prop :=
  forall W G T `(Discrete G) `(Discrete T) (add : G -> G -> G) zero minus,
  (forall x y z, add x (add y z) = add (add x y) z) -> (forall x, add zero x = x) ->
  (forall x, add (minus x) x = zero /\ add x (minus x) = zero) ->
  forall (P : law W) (S : W -> T) (XA XB : W -> G), is_law P ->
  (forall x y, Pr P XB x = Pr P XB y) -> independent P XB (XA & S) ->
  MI P (fun w => add (XA w) (XB w)) (XA & S) = 0.

(** For any independent inputs, both users' bounds equal H(X_A | Y). *)
Definition prop1_any_inputs : Prop :=
  forall W (P : law W) (XA XB : W -> vector) d, is_law P ->
  surely P (fun w => length (XA w) = d /\ length (XB w) = d) -> independent P XA XB ->
  let Y := superposed XA XB in
  cMI P Y XA XB - MI P Y XA = cEnt P XA Y /\ cMI P Y XB XA - MI P Y XB = cEnt P XB Y /\
  cEnt P XA Y = cEnt P XB Y.

(** Three ways to count the bits of a secret S that reach someone who sees V. They decode all of
    S. Or they decode a varying number of bits from the front of a queue of fair bits. Or, with no
    decoder, they learn I(S; V). *)
Inductive delivers {W T B} `{Discrete T} `{Discrete B} (P : law W) (S : W -> T) (V : W -> B) :
  R -> Prop :=
| whole_secret decode : surely P (fun w => decode (V w) = S w) -> delivers P S V (Ent P S)
| front_of_queue (queue : T -> list bool) decode :
    (forall u, Pr P (fun w => firstn (length u) (queue (S w))) u <= / 2 ^ length u) ->
    surely P (fun w => firstn (length (decode (V w))) (queue (S w)) = decode (V w)) ->
    delivers P S V (mean P (fun w => INR (length (decode (V w)))))
| information_learnt : delivers P S V (MI P S V).

(** R̃ for the constellation A: the mean over x of the least log2 |ψ⁻¹(x + z)|, for z in B. *)
Definition mean_guaranteed_entropy (A B : list vector) : R :=
  let sums := map (fun p => vector_sum (fst p) (snd p)) (list_prod A B) in
  let fibre y := INR (count_occ eq_dec sums y) in
  let least l := fold_right Rmin (hd 0 l) l in
  mean (uniform A) (fun x => least (map (fun z => lg (fibre (vector_sum x z))) B)).

(** With an independent partner, a block of n symbols delivers no secret bit, so at most n·R̃. *)
Definition prop2 : Prop :=
  forall W T `(Discrete T) (P : law W) (S : W -> T) (XA XB : W -> list vector) A B d n bits,
  is_law P -> (forall x, In x (A ++ B) -> length x = d) ->
  surely P (fun w => incl (XA w) A /\ incl (XB w) B /\ length (XA w) = n /\ length (XB w) = n) ->
  independent P XB (XA & S) ->
  let Y := superposed (fun w => concat (XA w)) (fun w => concat (XB w)) in
  MI P Y S = 0 -> delivers P S (Y & XB) bits ->
  bits = 0 /\ bits <= INR n * mean_guaranteed_entropy A B.

(** An interactive scheme: each symbol is a function of the sums so far, latest first, and of all
    that its sender held at the start. *)
Fixpoint dialogue {X Y} (add : X * X -> Y) (alice bob : list Y -> X) (slots : nat) : list Y :=
  match slots with
  | O => []
  | S t => let past := dialogue add alice bob t in add (alice past, bob past) :: past
  end.

(** Alice starts with U and Bob with V, and their secrets are part of that. *)
Section Interactive.
  Context {X Y W A B TA TB : Type} `{Discrete X} `{Discrete Y} `{Discrete A} `{Discrete B}
    `{Discrete TA} `{Discrete TB} (add : X * X -> Y) (pair_law : law (X * X)) (P : law W)
    (U : W -> A) (V : W -> B) (secret_a : A -> TA) (secret_b : B -> TB)
    (alice : A -> list Y -> X) (bob : B -> list Y -> X) (n : nat).
  Let sums t w := dialogue add (alice (U w)) (bob (V w)) t.
  Let symbols t w := (alice (U w) (sums t w), bob (V w) (sums t w)).
  Let SA w := secret_a (U w).
  Let SB w := secret_b (V w).

  (** There is no shared key, the pair in each of n slots has [pair_law], and the sums hide both
      secrets together. *)
  Definition admissible := is_law P /\ independent P U V /\
    (forall t x, (t < n)%nat -> Pr P (symbols t) x = Pr pair_law (fun pair => pair) x) /\
    MI P (sums n) (SA & SB) = 0.
  (** This many secret bits cross, in the two directions together. *)
  Definition exchanges bits :=
    (exists a b, delivers P SA (V & sums n) a /\ delivers P SB (U & sums n) b /\ bits = a + b) \/
    cEnt P SA (V & sums n) = 0 /\ cEnt P SB (U & sums n) = 0 /\ bits = Ent P (SA & SB).
End Interactive.

(** For any sum map, the two secret rates sum to at most H(X_A | Y). That is R̂ if the pair is
    uniform. *)
Definition chained_optimal : Prop :=
  forall X Y W A B TA TB `(Discrete X) `(Discrete Y) `(Discrete A) `(Discrete B) `(Discrete TA)
    `(Discrete TB) (add : X * X -> Y) pair_law (P : law W) U V (secret_a : A -> TA)
    (secret_b : B -> TB) alice bob n bits,
  admissible add pair_law P U V secret_a secret_b alice bob n ->
  exchanges add P U V secret_a secret_b alice bob n bits ->
  bits <= INR n * cEnt pair_law fst add.

Section Capacity.
Import Chained.

(** The sum rates of all admissible schemes with uniform symbols. *)
Inductive achievable (c : channel) : R -> Prop :=
  achieved W A B TA TB `(Discrete A) `(Discrete B) `(Discrete TA) `(Discrete TB) (P : law W) U V
    (secret_a : A -> TA) (secret_b : B -> TB) alice bob n bits : (1 <= n)%nat ->
  admissible (add c) (uniform_pair c) P U V secret_a secret_b alice bob n ->
  exchanges (add c) P U V secret_a secret_b alice bob n bits -> achievable c (bits / INR n).

(** R̂ is their least upper bound. The chained scheme on fair secrets is one of those schemes, and
    each of its rounds but the first carries at least L·R̂ - 2 bits on average. *)
Definition chained_capacity : Prop := forall (s : scheme) n N,
  valid s -> joint s = true -> (1 <= L s)%nat -> enough s (S n) N ->
  is_lub (achievable s) (equivocation s) /\
  let P := with_fillers (fair N ** fair N) N in
  let start u w := (own u (fst w), own u (snd w)) in
  let slots := (S n * L s)%nat in
  let total u := mean P (fun w => sum (seq 0 (S n)) (fun t => carried s (S n) u t w)) in
  let bits := total Alice + total Bob in
  exists alice bob,
    (forall w, dialogue (add s) (alice (start Alice w)) (bob (start Bob w)) slots
               = rev (concat (view s (S n) w))) /\
    admissible (add s) (uniform_pair s) P (start Alice) (start Bob) fst fst alice bob slots /\
    exchanges (add s) P (start Alice) (start Bob) fst fst alice bob slots bits /\
    bits >= INR n * (INR (L s) * equivocation s - 2).
End Capacity.

(** * Complex numbers, as their real and imaginary parts *)
Module Complex.
  Notation C := (R * R)%type.
  Definition c0 : C := (0, 0).
  Definition cadd (a b : C) : C := (fst a + fst b, snd a + snd b).
  Definition copp (a : C) : C := (- fst a, - snd a).
  Definition csub a b := cadd a (copp b).
  Definition cmul (a b : C) : C := (fst a * fst b - snd a * snd b, fst a * snd b + snd a * fst b).
  Definition cinv (a : C) : C := let n := fst a ^ 2 + snd a ^ 2 in (fst a / n, - snd a / n).
  Definition cdiv a b := cmul a (cinv b).
End Complex.

(** * Channel gains: Ray sees h·X_A + X_B *)
Section Gains.
Import Complex.

(** The singular fade states: a difference of Bob's points over a difference of Alice's. *)
Definition differences (A : list C) :=
  flat_map (fun a => map (csub a) (remove eq_dec a A)) A.
Definition singular_gains A B := flat_map (fun b => map (cdiv b) (differences A)) (differences B).

(** Two pairs share a sum at just these non-zero gains. At all others the sum reveals both
    symbols, whatever their law, and so leaks all that they say of a secret. *)
Definition generic_gain : Prop := forall A B h, h <> c0 ->
  let received x := cadd (cmul h (fst x)) (snd x) in
  (In h (singular_gains A B) <-> exists x y,
     In x (list_prod A B) /\ In y (list_prod A B) /\ x <> y /\ received x = received y) /\
  forall W T `(Discrete T) (P : law W) (X : W -> C * C) (S : W -> T), is_law P ->
  ~ In h (singular_gains A B) -> surely P (fun w => In (X w) (list_prod A B)) ->
  let Y w := received (X w) in cEnt P X Y = 0 /\ MI P Y S = MI P X S.
End Gains.

(** * Several antennas (Section V)

    A vector is a function from its indices, and only the indices named as its [entries] count.
    A matrix is the family of its columns, so H·g is [combination N g H]. *)
Module Mimo.
  Export Complex.
  Fixpoint csum n (f : nat -> C) := match n with O => c0 | S m => cadd (csum m f) (f m) end.
  Definition below (n i : nat) := (i < n)%nat.

  Section Spaces.
    Context {I : Type} (entries : I -> Prop).
    Definition scaled (t : R) (x : I -> C) i := cmul (t, 0) (x i).
    Definition combination d (c : nat -> C) (v : nat -> I -> C) i :=
      csum d (fun j => cmul (c j) (v j i)).
    Definition linearly_independent d v := forall c,
      (forall i, entries i -> combination d c v i = c0) -> forall j, below d j -> c j = c0.
    Definition in_span d v x := exists c, forall i, entries i -> x i = combination d c v i.
    Definition is_basis (S : (I -> C) -> Prop) d v :=
      linearly_independent d v /\ forall x, S x <-> in_span d v x.
    Definition has_dimension S d := (exists v, is_basis S d v) /\
      forall m v, (forall j, below m j -> S (v j)) -> linearly_independent m v -> (m <= d)%nat.
  End Spaces.

  (** H_A and H_B are M×N. The M×2N matrix [H_A, -H_B] has full rank if it is M or 2N. *)
  Record channel := { M : nat; N : nat; H_A : nat -> nat -> C; H_B : nat -> nat -> C }.
  Definition joint h k := if (k <? N h)%nat then H_A h k else scaled (-1) (H_B h (k - N h)%nat).
  Definition full_joint_rank h := (forall y, in_span (below (M h)) (2 * N h) (joint h) y) \/
    linearly_independent (below (M h)) (2 * N h) (joint h).
  (** d = max(2N - M, 0), as subtraction in nat stops at 0. *)
  Definition d h := (2 * N h - M h)%nat.

  (** A column g holds g_A and then g_B. It is aligned if H_A·g_A = H_B·g_B. *)
  Definition at_relay h g := combination (N h) g (H_A h).
  Definition aligned h g := forall i, below (M h) i ->
    at_relay h g i = combination (N h) (fun k => g (N h + k)%nat) (H_B h) i.

  (** A pair of precoders has d columns. G (s, k) is entry k of column s. *)
  Definition precoder_entries h e := below (d h) (fst e) /\ below (2 * N h) (snd e).
  Definition aligned_precoders h G := forall s, below (d h) s -> aligned h (fun k => G (s, k)).
  (** The larger of the two users' squared Frobenius norms. The paper's limit on it is N. *)
  Definition power h (G : nat * nat -> C) :=
    let from k := sum (list_prod (seq 0 (d h)) (seq k (N h)))
      (fun e => fst (G e) ^ 2 + snd (G e) ^ 2) in
    Rmax (from O) (from (N h)).
End Mimo.

Section MimoClaims.
Import Mimo.

(** The aligned columns form a space of dimension d. If H_A and H_B have rank N, independent
    columns reach Ray as independent streams. *)
Definition mimo_dof : Prop := forall h, full_joint_rank h ->
  has_dimension (below (2 * N h)) (aligned h) (d h) /\
  (linearly_independent (below (M h)) (N h) (H_A h) ->
   linearly_independent (below (M h)) (N h) (H_B h) ->
   forall E, is_basis (below (2 * N h)) (aligned h) (d h) E ->
   linearly_independent (below (M h)) (d h) (fun s => at_relay h (E s))).

(** A basis E exists. For any, the paper's G = √N·E/γ is aligned and just meets the limit. *)
Definition mimo_zero_forcing : Prop := forall h, full_joint_rank h -> (1 <= d h)%nat ->
  (exists E, is_basis (below (2 * N h)) (aligned h) (d h) E) /\
  forall E, is_basis (below (2 * N h)) (aligned h) (d h) E ->
  let gamma := sqrt (power h (uncurry E)) in
  let G := scaled (sqrt (INR (N h)) / gamma) (uncurry E) in
  0 < gamma /\ aligned_precoders h G /\ power h G = INR (N h).

(** The aligned precoders form a space of dimension d². Each ray meets the limit once. *)
Definition prop6_corrected : Prop := forall h, full_joint_rank h ->
  has_dimension (precoder_entries h) (aligned_precoders h) (d h * d h) /\
  forall G e, aligned_precoders h G -> precoder_entries h e -> G e <> c0 ->
  exists! t, 0 < t /\ aligned_precoders h (scaled t G) /\ power h (scaled t G) = INR (N h).
End MimoClaims.
