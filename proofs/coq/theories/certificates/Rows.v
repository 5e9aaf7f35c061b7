(** The law that a scheme's rows define. An exported verdict is a statement about these
    definitions and those of Spec.v. The other files only prove it.

    law_of s     the rows that the users draw, and the fair bits that follow their words
    view s       Y, all that Ray sees
    secret s     S, under the scheme's reading
    known s      K, the lengths of the words under [GivenLength], and otherwise nothing *)
From Coq Require Export QArith Qreals.
From Pncsec Require Export Spec.
Open Scope R_scope.

(** A point is a list of coordinates. [given] is empty in a row that always applies. *)
Record row := Row { point : list Q; word : list bool; weight : Q; given : list Q }.
Record user := User { gain : list Q -> list Q; rows : list row }.
Inductive meaning := Stream | Word | GivenLength.
(** Users are numbered from 0. Ray sees the sum modulo each of the [periods]. *)
Record scheme := Scheme { users : list user; audited : list nat; colluding : list nat;
  periods : list (list Q); symbols : nat; reading : meaning }.

(** [b 011] is the word 011. With any other digit it has no type. *)
Fixpoint binary (digits : Decimal.uint) : option (list bool) := match digits with
  | Decimal.D0 rest => option_map (cons false) (binary rest)
  | Decimal.D1 rest => option_map (cons true) (binary rest)
  | Decimal.Nil => Some [] | _ => None end.
Bind Scope dec_uint_scope with Number.uint.
Definition b (n : Number.uint) :=
  match match n with Number.UIntDecimal d => binary d | _ => None end as found
  return if found then list bool else unit with Some bits => bits | None => tt end.
Definition coordinate (x : list Q) (k : nat) : Q := nth k x 0%Q.

(** * Coordinates as whole numbers, over one common denominator *)
Definition denominator s : Z :=
  let points u := flat_map (fun r => point r ++ given r ++ gain u (point r)) (rows u) in
  fold_left (fun d q => Z.lcm d (Zpos (Qden q))) (concat (periods s ++ map points (users s))) 1%Z.
Definition whole (d : Z) := map (fun q => Qnum q * (d / Zpos (Qden q)))%Z.
Fixpoint add (x y : list Z) := match x, y with
  | p :: x, q :: y => (p + q)%Z :: add x y | [], rest | rest, [] => rest end.
(** y modulo m: the first coordinate in which m is not 0 decides how often m is subtracted. *)
Fixpoint reduce (y m : list Z) := match y, m with
  | p :: y', 0%Z :: m' => p :: reduce y' m'
  | p :: _, q :: _ => add y (map (Z.mul (- (p / q))) m)
  | _, _ => y end.

(** * The draws *)
Record sent := Sent { own : list Z; partner : list Z; arrives : list Z; bits : list bool }.
Definition send d u r :=
  Sent (whole d (point r)) (whole d (given r)) (whole d (gain u (point r))) (word r).
Definition same {A} `{Discrete A} (x y : A) := if eq_dec x y then true else false.

(** A weight is relative to those of the user's rows with the same [given]. *)
Definition rivals d u r :=
  filter (fun o => same (whole d (given o)) (whole d (given r))) (rows u).
Definition draw d u : law sent :=
  map (fun r => (send d u r, Q2R (weight r) / sum (rivals d u r) (fun o => Q2R (weight o))))
    (rows u).
(** Independent draws, one from each law. *)
Fixpoint together {A} (laws : list (law A)) : law (list A) := match laws with
  | [] => [([], 1)]
  | P :: rest => map (fun '(a, l, p) => (a :: l, p)) (P ** together rest) end.

(** An outcome has a row of each user for the first symbol, then for the second, and so on. *)
Definition senders s := concat (repeat (users s) (symbols s)).
Definition by_symbol s (o : list sent) :=
  let n := length (users s) in map (fun k => firstn n (skipn (k * n) o)) (seq 0 (symbols s)).
Definition from (symbol : list sent) i := nth i symbol (Sent [] [] [] []).
Definition answers x y := same (partner x) [] || same (partner x) (own y).
Definition applies s o := forallb
  (fun symbol => answers (from symbol 0) (from symbol 1) && answers (from symbol 1) (from symbol 0))
  (by_symbol s o).
Definition blocks s : law (list sent) :=
  filter (fun e => applies s (fst e)) (together (map (draw (denominator s)) (senders s))).

(** A queue is the user's words and then fair bits, cut where the longest words would end. *)
Definition depth s i := (symbols s *
  list_max (map (fun r => length (word r)) (rows (nth i (users s) (User (fun x => x) [])))))%nat.
Definition law_of s := blocks s ** together (map (fun i => fair (depth s i)) (audited s)).
Notation outcome := (list sent * list (list bool))%type.

(** * The variables *)
(** For each symbol, the sum and then the colluders' points and words. *)
Definition seen s := let periods := map (whole (denominator s)) (periods s) in fun o =>
  map (fun symbol => (fold_left reduce periods (fold_right add [] (map arrives symbol)),
                      map (fun i => (own (from symbol i), bits (from symbol i))) (colluding s)))
    (by_symbol s o).
Definition view s (w : outcome) := seen s (fst w).

Definition words_of s o i := map (fun symbol => bits (from symbol i)) (by_symbol s o).
Definition all_words s o := flat_map (words_of s o) (audited s).
Definition secret s (w : outcome) := match reading s with
  | Stream => map (fun '(i, filler) => firstn (depth s i) (concat (words_of s (fst w) i) ++ filler))
                (combine (audited s) (snd w))
  | Word | GivenLength => all_words s (fst w) end.

Definition lengths s (words : list (list bool)) :=
  match reading s with GivenLength => map (@length bool) words | _ => [] end.
Definition known s (w : outcome) := lengths s (all_words s (fst w)).

(** * A witness *)
(** The view in which Ray has these sums, and these points and words from the colluders. *)
Definition sight s (y : list (list Q * list (list Q * list bool))) :=
  let whole := whole (denominator s) in
  map (fun '(total, told) => (whole total, map (fun '(x, w) => (whole x, w)) told)) y.
(** P(S = x | K) and P(S = x | Y = y, K). *)
Definition prior s x :=
  Pr (law_of s) (secret s & known s) (x, lengths s x) / Pr (law_of s) (known s) (lengths s x).
Definition posterior s x y :=
  Pr (law_of s) (secret s & view s & known s) (x, y, lengths s x)
  / Pr (law_of s) (view s & known s) (y, lengths s x).
