(** The law of a scheme's rows in whole numbers, over one denominator for each draw. *)
From Pncsec Require Export Jumps.

(** [common] and [quotient] need no proof, because [fits] checks what they give. *)
Definition quotient (d t : Z) := (if d =? t then 1 else d / t)%Z.
Definition common (l : list Q) := fold_left (fun d q => let t := Zpos (Qden q) in
  if d =? t then d else t / Z.gcd t (d mod t) * d)%Z l 1%Z.
Definition numerator d q := (quotient d (Zpos (Qden q)) * Qnum q)%Z.
Definition fits d (l : list Q) :=
  ((0 <? d) && forallb (fun q => Zpos (Qden q) * quotient d (Zpos (Qden q)) =? d) l)%Z.

Lemma fits_pos d l : fits d l = true -> 0 < IZR d.
Proof. intros [T%Z.ltb_lt _]%andb_prop. now apply IZR_lt. Qed.
Lemma fits_numerator d l q : fits d l = true -> In q l -> Q2R q = IZR (numerator d q) / IZR d.
Proof.
  intros F I. pose proof (fits_pos d l F) as T. apply andb_prop in F as [_ F].
  rewrite forallb_forall in F. apply F, Z.eqb_eq in I. unfold numerator, Q2R.
  set (m := quotient _ _) in *. rewrite <- I, !mult_IZR in *.
  field. split; intros Z; rewrite Z in T; lra.
Qed.
Lemma Q2R_ratio n t : Q2R (inject_Z n / inject_Z t) = IZR n / IZR t.
Proof.
  unfold Qdiv, Rdiv. rewrite Q2R_mult. f_equal; [unfold Q2R; simpl; lra |].
  destruct t; unfold Q2R; simpl; [rewrite Rinv_0 | | rewrite (IZR_NEG p), Rinv_opp]; lra.
Qed.

Definition chances d u : list (sent * Q) :=
  let e := common (map weight (rows u)) in
  let keyed := map (fun r => (whole d (given r), numerator e (weight r))) (rows u) in
  map (fun r => let g := whole d (given r) in (send d u r,
    inject_Z (numerator e (weight r)) / inject_Z (count keyed (fun h => Z.b2z (same h g))))%Q)
    (rows u).

Lemma draw_chances d u : fits (common (map weight (rows u))) (map weight (rows u)) = true ->
  draw d u = map (fun e => (fst e, Q2R (snd e))) (chances d u).
Proof.
  unfold draw, chances. set (e := common _). intros F. cbv zeta. rewrite map_map.
  apply map_ext_in. intros r I. cbn [fst snd]. f_equal. pose proof (fits_pos _ _ F).
  rewrite Q2R_ratio, count_weigh, (fits_numerator _ _ _ F) by now apply in_map.
  set (total := weigh _ _). replace (sum _ _) with (total * / IZR e).
  - unfold Rdiv. rewrite Rinv_mult, Rinv_inv. generalize (/ total). intros. field. lra.
  - unfold total, weigh, rivals. rewrite sum_filter, sum_map, <- sum_scal_r. apply sum_ext_in.
    intros o J. rewrite (fits_numerator _ _ (weight o) F) by now apply in_map.
    cbn [fst snd]. destruct same; simpl; lra.
Qed.

(** A draw's denominator and whole weights, and whether they are right. *)
Record table := Table { total : Z; entries : terms sent; accurate : bool }.
Definition table_of d u :=
  let l := chances d u in let t := common (map snd l) in
  let entries := map (fun e => (fst e, numerator t (snd e))) l in
  Table t entries (fits (common (map weight (rows u))) (map weight (rows u))
                   && fits t (map snd l) && forallb (fun e => 0 <=? snd e)%Z entries).

Lemma draw_table d u : accurate (table_of d u) = true ->
  let t := table_of d u in
  draw d u = map (fun e => (fst e, IZR (snd e) / IZR (total t))) (entries t) /\
  forall e, In e (draw d u) -> 0 <= snd e.
Proof.
  intros [[E%(draw_chances d) F]%andb_prop N]%andb_prop t.
  assert (T : draw d u = map (fun e => (fst e, IZR (snd e) / IZR (total t))) (entries t)).
  { rewrite E. unfold t, table_of. cbn [total entries]. rewrite map_map. apply map_ext_in.
    intros e I. cbn [fst snd]. f_equal. now apply (fits_numerator _ _ _ F), in_map. }
  split; auto. rewrite T. rewrite forallb_forall in N.
  intros ? (e & <- & I%N%Z.leb_le%IZR_le)%in_map_iff. apply Rmult_le_pos; auto.
  left. apply Rinv_0_lt_compat, (fits_pos _ _ F).
Qed.

Definition tables s := map (table_of (denominator s)) (senders s).
Definition grand_total ts := fold_right (fun t p => total t * p)%Z 1%Z ts.
Definition counted s ts (f : list sent -> Z) :=
  count_choices (map entries ts) (fun o => if applies s o then f o else 0%Z).
Definition valid s ts :=
  forallb accurate ts && (0 <? grand_total ts)%Z && (counted s ts (fun _ => 1) =? grand_total ts)%Z.

Section Valid.
  Context s (V : valid s (tables s) = true).

  Lemma senders_right u : In u (senders s) -> accurate (table_of (denominator s) u) = true.
  Proof.
    apply andb_prop in V as [[F _]%andb_prop _]. rewrite forallb_forall in F.
    intros. now apply F, in_map.
  Qed.
  Lemma grand_total_pos : 0 < IZR (grand_total (tables s)).
  Proof. apply andb_prop in V as [[_ T%Z.ltb_lt]%andb_prop _]. now apply IZR_lt. Qed.

  Lemma mean_blocks f : mean (blocks s) f =
    weigh (choices (map entries (tables s))) (fun o => if applies s o then f o else 0)
    / IZR (grand_total (tables s)).
  Proof.
    transitivity (mean (together (map (draw (denominator s)) (senders s)))
                    (fun o => if applies s o then f o else 0)).
    { unfold mean, blocks. rewrite sum_filter. apply sum_ext. intros. destruct applies; lra. }
    generalize (fun o => if applies s o then f o else 0), senders_right. unfold tables.
    induction (senders s) as [| u l IH]; intros g T; [unfold mean, weigh; simpl; lra |].
    cbn [map grand_total fold_right]. rewrite mean_together, weigh_choices, mult_IZR.
    erewrite mean_ext by (intros; apply IH; auto with datatypes).
    destruct (draw_table _ u (T u (in_eq _ _))) as [-> _].
    unfold mean, Rdiv. unfold weigh at 2. rewrite sum_map, <- sum_scal_r, Rinv_mult.
    apply sum_ext. intros. cbn [fst snd]. unfold grand_total. ring.
  Qed.
  Lemma mean_counted f : mean (blocks s) (fun o => IZR (f o)) =
    IZR (counted s (tables s) f) / IZR (grand_total (tables s)).
  Proof.
    unfold counted. rewrite mean_blocks, count_choices_weigh. f_equal.
    apply weigh_ext. intros. now destruct applies.
  Qed.

  Lemma is_law_blocks : is_law (blocks s).
  Proof.
    split.
    - intros e [I _]%filter_In. revert e I. apply together_nonneg.
      intros P e (u & <- & I%senders_right)%in_map_iff. now apply draw_table.
    - rewrite total_mean, (mean_counted (fun _ => 1%Z)). pose proof grand_total_pos.
      apply andb_prop in V as [_ ->%Z.eqb_eq]. field. lra.
  Qed.
End Valid.

(** Control totals of each user's weights, words and coordinates. A word counts as the number
    with a 1 before its bits. No verdict rests on them: they show that no row has changed. *)
Definition sum_Q (l : list Q) :=
  let d := common l in (inject_Z (fold_left (fun t q => t + numerator d q) l 0)%Z / inject_Z d)%Q.
Definition word_number (w : list bool) :=
  fold_left (fun n (p : bool) => if p then n~1 else n~0)%positive w 1%positive.
Definition totals_are s (expected : list (Q * Q * Q)) := map (fun '(u, (weights, words, points)) =>
  Qeq_bool (sum_Q (map weight (rows u))) weights
  && Qeq_bool (sum_Q (map (fun r => Zpos (word_number (word r)) # 1) (rows u))) words
  && Qeq_bool (sum_Q (flat_map (fun r => point r ++ given r) (rows u))) points)
  (combine (users s) expected) = map (fun _ => true) (users s).
