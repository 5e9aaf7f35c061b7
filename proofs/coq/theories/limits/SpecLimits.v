From Pncsec Require Export Spec.

(** * What no scheme can do

    A point is a vector of real coordinates. That covers complex points and blocks of symbols. *)
Notation vector := (list R).
Definition vector_sum (x y : vector) : vector := map (fun p => fst p + snd p) (combine x y).
Definition superposed {W} (XA XB : W -> vector) (w : W) := vector_sum (XA w) (XB w).
Definition surely {W} (P : law W) (fact : W -> Prop) := forall w p, In (w, p) P -> 0 < p -> fact w.

(** If the partner is independent, a sum that hides the secret needs a symbol that hides it. *)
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
Fixpoint dialogue (alice bob : list Z -> Z) (slots : nat) : list Z :=
  match slots with
  | O => []
  | S t => let past := dialogue alice bob t in (alice past + bob past)%Z :: past
  end.

(** With no shared key and uniform symbols, the two secret rates sum to at most R̂. *)
Definition chained_optimal : Prop :=
  forall W A B TA TB `(Discrete A) `(Discrete B) `(Discrete TA) `(Discrete TB) (P : law W)
    (U : W -> A) (V : W -> B) alice bob (secret_a : A -> TA) (secret_b : B -> TB) ma mb n,
  let sums t w := dialogue (alice (U w)) (bob (V w)) t in
  let symbols t w := (alice (U w) (sums t w), bob (V w) (sums t w)) in
  let SA w := secret_a (U w) in
  let SB w := secret_b (V w) in
  is_law P -> independent P U V ->
  (forall t x, (t < n)%nat ->
     Pr P (symbols t) x = Pr (uniform (pam ma) ** uniform (pam mb)) (fun pair => pair) x) ->
  MI P (sums n) (SA & SB) = 0 ->
  (forall a b, delivers P SA (V & sums n) a -> delivers P SB (U & sums n) b ->
     a + b <= INR n * R_hat ma mb) /\
  (cEnt P SA (V & sums n) = 0 -> cEnt P SB (U & sums n) = 0 ->
     Ent P (SA & SB) <= INR n * R_hat ma mb).
