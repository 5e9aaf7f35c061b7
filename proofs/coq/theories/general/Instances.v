(** [instance_of x] says that the hypotheses of the statement x can be met, so x is not vacuous.

    It is computed from x. [forall a b, H1 -> H2 -> C] gives [exists a b, H1 /\ H2 /\ True].
    Each part of a conjunction gets an instance of its own, as their hypotheses may conflict. *)

Definition also (A B : Prop) := A /\ B.

Ltac witnessed F :=
  lazymatch F with
  | fun bound : ?T => also (@?A bound) (@?B bound) =>
      let a := witnessed A in let b := witnessed B in constr:(also a b)
  | _ => constr:(ex F)
  end.

Ltac assuming H S :=
  lazymatch S with
  | also ?A ?B => let a := assuming H A in let b := assuming H B in constr:(also a b)
  | _ => constr:(H /\ S)
  end.

Ltac hypotheses S :=
  lazymatch S with
  | ?A /\ ?B =>
      let a := hypotheses A in let b := hypotheses B in
      lazymatch constr:((a, b)) with
      | (True, _) => b
      | (_, True) => a
      | _ => constr:(also a b)
      end
  | forall bound : ?T, @?B bound =>
      let v := fresh "v" in
      let F := constr:(fun v : T =>
        ltac:(let body := eval cbv beta in (B v) in let h := hypotheses body in exact h)) in
      lazymatch constr:((ltac:(let sort := type of T in exact sort), F)) with
      | (Prop, fun _ => ?rest) => assuming T rest
      | _ => witnessed F
      end
  | _ => constr:(True)
  end.

Notation instance_of x := (ltac:(
  let S := eval red in x in let S := eval cbv beta zeta in S in
  let h := hypotheses S in let h := eval cbv beta delta [also] in h in exact h)) (only parsing).

(** Leaves one goal for each hypothesis, and unfolds none. *)
Ltac one_by_one :=
  repeat lazymatch goal with |- _ /\ _ => apply conj | |- True => exact I end.
