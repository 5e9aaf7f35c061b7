(** The chained scheme: two of Python's [ChainedUser], round after round. *)
From Pncsec Require Export Spec.

Module Chained.
  (** M_A = 2^log_ma and M_B = 2^log_mb. A round is one block of L symbols. *)
  Record scheme := { log_ma : nat; log_mb : nat; L : nat; joint : bool }.
  Inductive user := Alice | Bob.
  Definition partner u := match u with Alice => Bob | Bob => Alice end.
  Definition own {A} u (pair : A * A) := match u with Alice => fst pair | Bob => snd pair end.
  Definition width s u := own u (log_ma s, log_mb s).
  Definition M s u := (2 ^ Z.of_nat (width s u))%Z.

  (** A queue that has run out gives zeros. Numbers are written with the highest bit first. *)
  Notation bits := (list bool).
  Fixpoint take n (q : bits) := match n with O => [] | S m => hd false q :: take m (tl q) end.
  Definition number (w : bits) := fold_left (fun x b => descend x (Z.b2z b)) w 0%Z.
  Fixpoint digits n x := match n with O => [] | S m => Z.testbit x (Z.of_nat m) :: digits m x end.
  Definition zip {A B} (f : A -> A -> B) xs ys := map (fun p => f (fst p) (snd p)) (combine xs ys).
  Definition padded := zip (fun b k => (pad_bit (Z.b2z b) (Z.b2z k) =? 1)%Z).
  Fixpoint points s u n (w : bits) := match n with O => [] | S m =>
    pam_point (M s u) (number (firstn (width s u) w)) :: points s u m (skipn (width s u) w) end.
  Definition labels s u := flat_map (fun x => digits (width s u) (pam_index (M s u) x)).

  (** A block's key: its position among the blocks with the same sums, within its part. *)
  Definition fibre s := fibre_size (Z.min (M s Alice) (M s Bob)) (Z.max (M s Alice) (M s Bob)).
  Definition locate s '(position, size) '(a, b) :=
    let digit := fibre_position (M s Bob) (pam_index (M s Alice) a) (pam_index (M s Bob) b) in
    (join_positions position digit (fibre s (a + b)), size * fibre s (a + b))%Z.
  Fixpoint offset n size position := match n with O => [] | S k =>
    if in_part size position (2 ^ Z.of_nat k) then digits k position
    else offset k size position end.
  Definition block_key s xa xb :=
    let (position, size) := fold_left (locate s) (combine xa xb) (0, 1)%Z in
    offset (S (Z.to_nat (Z.log2 size))) size position.
  Definition pad s u turn (key : bits) :=
    let cut := Z.to_nat (alice_share (Z.of_nat (length key)) turn) in
    if joint s then own u (firstn cut key, skipn cut key) else key.

  (** What one user holds. [receive] reads only the user's key, own points x and the sums y. *)
  Record state := State { key : bits; secret : bits; filler : bits }.
  Definition send s u turn me :=
    let p := pad s u turn (key me) in
    let w := take (length p) (secret me) in
    let rest := (L s * width s u - length p)%nat in
    (w, points s u (L s) (padded w p ++ take rest (filler me)),
     State (key me) (skipn (length p) (secret me)) (skipn rest (filler me))).
  Definition receive s u turn me x y :=
    let other := zip Z.sub y x in
    let p := pad s (partner u) turn (key me) in
    (padded (firstn (length p) (labels s (partner u) other)) p,
     State (own u (block_key s x other, block_key s other x)) (secret me) (filler me)).

  (** Each pair is Alice's, then Bob's. Ray sees the sums. *)
  Record round :=
    Round { taken : bits * bits; sent : list Z * list Z; sums : list Z; heard : bits * bits }.
  Fixpoint run_from s turn n alice bob := match n with O => [] | S m =>
    let '(wa, xa, alice) := send s Alice turn alice in
    let '(wb, xb, bob) := send s Bob turn bob in
    let y := zip Z.add xa xb in
    let (ha, alice) := receive s Alice turn alice xa y in
    let (hb, bob) := receive s Bob turn bob xb y in
    Round (wa, wb) (xa, xb) y (ha, hb) :: run_from s (turn + 1)%Z m alice bob end.

  (** An outcome is a pair of secret queues, and then a pair of filler queues. *)
  Definition run s n '((sa, sb), (fa, fb)) := run_from s 0 n (State [] sa fa) (State [] sb fb).
  Definition view s n w := map sums (run s n w).
  (** The number of secret bits that u sends in round t, counted from 0. *)
  Definition carried s n u t w :=
    INR (nth t (map (fun r => length (own u (taken r))) (run s n w)) O).
  (** N bits last a user n rounds. *)
  Definition enough s n N := (n * (L s * Nat.max (log_ma s) (log_mb s)) <= N)%nat.
  Definition with_fillers (secrets : law (bits * bits)) N := secrets ** (fair N ** fair N).
  (** The secret of u has the law P. The partner's is fair, and independent of it. *)
  Definition with_fair_partner u (P : law bits) N := own u (P ** fair N, fair N ** P).
  (** The mean key length per symbol, over a uniform block of pairs. *)
  Definition key_rate s := mean (fair (L s * log_ma s) ** fair (L s * log_mb s)) (fun w =>
    INR (length (block_key s (points s Alice (L s) (fst w)) (points s Bob (L s) (snd w)))))
    / INR (L s).
End Chained.

Section ChainedClaims.
Import Chained.

(** Joint mode hides the pair of secrets, whatever their law. *)
Definition secrecy_chained : Prop := forall s n N secrets,
  joint s = true -> enough s n N -> is_law secrets ->
  MI (with_fillers secrets N) (view s n) fst = 0.

(** A user's secret is hidden, whatever its law, if the partner's is fair and independent. *)
Definition secrecy_chained_individual : Prop := forall s n N u secret,
  joint s = false -> enough s n N -> is_law secret ->
  MI (with_fillers (with_fair_partner u secret N) N) (view s n) (fun w => own u (fst w)) = 0.

(** In each round the partner hears the bits that u took. They are the front of u's queue. *)
Definition chained_decodes : Prop := forall s n w u,
  (forall r, In r (run s n w) -> own (partner u) (heard r) = own u (taken r)) /\
  let message := flat_map (fun r => own u (taken r)) (run s n w) in
  message = take (length message) (own u (fst w)).

(** The key rate exceeds R̂ - 2/L. Each round but the first carries secret bits at that rate:
    for the two users together in joint mode, and for each of them in individual mode. *)
Definition chained_rate : Prop := forall s, (1 <= L s)%nat ->
  key_rate s > R_hat (M s Alice) (M s Bob) - 2 / INR (L s) /\
  forall n N t, enough s n N -> (1 <= t < n)%nat ->
    (joint s = true -> forall secrets, is_law secrets ->
       mean (with_fillers secrets N) (fun w => carried s n Alice t w + carried s n Bob t w)
       = INR (L s) * key_rate s) /\
    (joint s = false -> forall u v secret, is_law secret ->
       mean (with_fillers (with_fair_partner u secret N) N) (carried s n v t)
       = INR (L s) * key_rate s).

(** The closed form rate_chained is the key rate at L = 1. *)
Definition chained_rate_formula : Prop := forall s, L s = 1%nat ->
  key_rate s = rate_chained (Z.min (M s Alice) (M s Bob)) (Z.max (M s Alice) (M s Bob)).
End ChainedClaims.
