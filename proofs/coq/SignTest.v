(** * The sign test's two exact steps

    [horner] and [remainder] are the loops of signtest/exact.py, written again in Coq.
    It is these that are proved, and not the Python. *)

From Coq Require Import Reals ZArith Znumtheory Zpow_facts List Bool Lra Lia.
Import ListNotations.
#[local] Open Scope Z_scope.

(** A sparse polynomial: a list of exponents, which may be negative, each with its coefficient. *)
Definition terms := list (Z * Z).

Fixpoint evaluate (f : terms) (α : R) : R :=
  match f with [] => 0 | (e, c) :: rest => IZR c * powerRZ α e + evaluate rest α end%R.

(** The exponents fall, or rise, from [start] on. *)
Fixpoint falling start (f : terms) :=
  match f with [] => True | (e, _) :: rest => e <= start /\ falling e rest end.
Fixpoint rising start (f : terms) :=
  match f with [] => True | (e, _) :: rest => start <= e /\ rising e rest end.

(** Python's [int.bit_length]. *)
Definition bit_length n := if n =? 0 then 0 else Z.log2 (Z.abs n) + 1.

Lemma below_bit_length n : Z.abs n < 2 ^ bit_length n.
Proof. unfold bit_length. destruct (Z.eqb_spec n 0); [lia | apply Z.log2_spec; lia]. Qed.

Lemma above_bit_length n : n <> 0 -> 0 <= bit_length n - 1 /\ 2 ^ (bit_length n - 1) <= Z.abs n.
Proof.
  intros. unfold bit_length. destruct (Z.eqb_spec n 0); [lia|]. rewrite Z.add_simpl_r.
  split; [apply Z.log2_nonneg | apply Z.log2_spec; lia].
Qed.

(** Both loops compare lengths, so that they never form a long power. *)
Lemma outgrows head a gap n : head <> 0 -> 0 < a -> 0 <= gap ->
  bit_length n <= bit_length head - 1 + gap * (bit_length a - 1) -> Z.abs n < Z.abs head * a ^ gap.
Proof.
  intros Head ? ? Longer. destruct (above_bit_length head Head), (above_bit_length a ltac:(lia)).
  eapply Z.lt_le_trans; [apply below_bit_length|].
  eapply Z.le_trans; [apply Z.pow_le_mono_r, Longer; lia|].
  rewrite Z.pow_add_r, (Z.mul_comm gap), Z.pow_mul_r by nia.
  apply Z.mul_le_mono_nonneg; try lia. apply Z.pow_le_mono_l. lia.
Qed.

Lemma power_of_integer a n : 0 <= n -> powerRZ (IZR a) n = IZR (a ^ n).
Proof. intros. rewrite <- (Z2Nat.id n), <- pow_powerRZ, pow_IZR; auto. Qed.

Lemma power_gap α low high : (0 < α)%R -> powerRZ α high = (powerRZ α (high - low) * powerRZ α low)%R.
Proof. intros. rewrite <- powerRZ_add by lra. f_equal. lia. Qed.

(** ** Horner's rule at an integer, from the top, until the rest cannot change the sign *)

Fixpoint size (f : terms) := match f with [] => 0 | (_, c) :: rest => Z.abs c + size rest end.

(** The terms so far add up to head · a^previous. *)
Fixpoint horner a head previous (f : terms) :=
  match f with
  | [] => Z.sgn head
  | (e, c) :: rest =>
      let gap := previous - e in
      if head =? 0 then horner a c e rest
      else if bit_length (size f) <=? bit_length head - 1 + gap * (bit_length a - 1) then Z.sgn head
      else horner a (head * a ^ gap + c) e rest
  end.

Definition is_sign_of (sign : Z) (r : R) :=
  (sign = 1 /\ (0 < r)%R) \/ (sign = 0 /\ r = 0%R) \/ (sign = -1 /\ (r < 0)%R).

Section Horner.
  Variable a : Z.
  Hypothesis Base : 1 <= a.

  Let Positive : (0 < IZR a)%R.
  Proof. apply IZR_lt. lia. Qed.

  Lemma rest_is_small f :
    forall e, falling e f -> (Rabs (evaluate f (IZR a)) <= IZR (size f) * powerRZ (IZR a) e)%R.
  Proof.
    induction f as [|[e c] f IH]; simpl; intros top; [rewrite Rabs_R0; lra|]. intros [Lower Rest % IH].
    pose proof (powerRZ_lt _ e Positive) as Power.
    assert (Here : (Rabs (IZR c * powerRZ (IZR a) e + evaluate f (IZR a))
                    <= IZR (Z.abs c + size f) * powerRZ (IZR a) e)%R).
    { eapply Rle_trans; [apply Rabs_triang|].
      rewrite plus_IZR, abs_IZR, Rabs_mult, (Rabs_pos_eq (powerRZ _ _)); lra. }
    rewrite (power_gap _ e top), (power_of_integer a (top - e)) by (auto; lia).
    assert (1 <= IZR (a ^ (top - e)))%R by (apply IZR_le; lia).
    pose proof (Rabs_pos (IZR c * powerRZ (IZR a) e + evaluate f (IZR a))). nra.
  Qed.

  Lemma head_decides head power rest :
    (0 < power)%R -> (rest = 0 \/ Rabs rest < IZR (Z.abs head) * power)%R ->
    is_sign_of (Z.sgn head) (IZR head * power + rest).
  Proof.
    intros Power. rewrite abs_IZR. unfold is_sign_of.
    destruct (Z.sgn_spec head) as [[? % IZR_lt ->] | [[<- ->] | [? % IZR_lt ->]]];
      [left | right; left | right; right]; (split; [auto|]); unfold Rabs in *; repeat destruct Rcase_abs; nra.
  Qed.

  Lemma horner_invariant f : forall head previous, falling previous f ->
    is_sign_of (horner a head previous f) (IZR head * powerRZ (IZR a) previous + evaluate f (IZR a)).
  Proof.
    induction f as [|[e c] f IH]; intros head previous; [intros; apply head_decides; auto using powerRZ_lt|].
    intros [Lower Rest]. cbn [horner]. destruct (Z.eqb_spec head 0) as [-> | Head].
    { rewrite Rmult_0_l, Rplus_0_l. now apply IH. }
    assert (Shift : powerRZ (IZR a) previous = (IZR (a ^ (previous - e)) * powerRZ (IZR a) e)%R).
    { rewrite <- power_of_integer by lia. now apply power_gap. }
    destruct (_ <=? _) eqn:Stop.
    - apply head_decides; [now apply powerRZ_lt | right]. apply Z.leb_le, outgrows in Stop; try lia.
      eapply Rle_lt_trans; [apply (rest_is_small _ e); simpl; auto with zarith|].
      rewrite Shift, <- Rmult_assoc, <- mult_IZR.
      apply Rmult_lt_compat_r; [now apply powerRZ_lt | apply IZR_lt; lia].
    - specialize (IH (head * a ^ (previous - e) + c) e Rest). rewrite plus_IZR, mult_IZR in IH.
      eapply eq_ind; [exact IH|]. rewrite Shift. simpl. ring.
  Qed.

  Theorem horner_gives_sign f top : falling top f -> is_sign_of (horner a 0 top f) (evaluate f (IZR a)).
  Proof. intros Sign % (horner_invariant f 0). now rewrite Rmult_0_l, Rplus_0_l in Sign. Qed.
End Horner.

(** ** The test for zero at α = a/b, from the bottom *)

(** The terms that are left once every run that vanishes is dropped. The terms of the present [run] add
    up to carry · α^previous. A run vanishes if its carry is 0, and is kept if a division fails. *)
Fixpoint remainder a b (run : terms) carry previous (f : terms) : terms :=
  match f with
  | [] => if carry =? 0 then [] else run
  | (e, c) :: rest =>
      let gap := e - previous in
      if carry =? 0 then remainder a b [(e, c)] c e rest
      else if (gap * (bit_length a - 1) <? bit_length carry) && (carry mod a ^ gap =? 0)
      then remainder a b (run ++ [(e, c)]) (carry / a ^ gap * b ^ gap + c) e rest
      else run ++ remainder a b [(e, c)] c e rest
  end.

Lemma evaluate_app f g α : evaluate (f ++ g) α = (evaluate f α + evaluate g α)%R.
Proof. induction f as [|[e c] f IH]; simpl; lra. Qed.

Section ZeroTest.
  Variables a b : Z.
  Hypotheses (Numerator : 0 < a) (Denominator : 0 < b) (Reduced : Z.gcd a b = 1).
  Notation α := (IZR a / IZR b)%R.

  Let Positive : (0 < α)%R.
  Proof. apply Rdiv_lt_0_compat; now apply IZR_lt. Qed.

  Let Nonzero n : 0 <= n -> (IZR (b ^ n) <> 0)%R.
  Proof. intros. apply not_0_IZR. lia. Qed.

  Lemma step_up low high : low <= high ->
    powerRZ α high = (IZR (a ^ (high - low)) / IZR (b ^ (high - low)) * powerRZ α low)%R.
  Proof.
    intros. rewrite (power_gap α low high), <- !power_of_integer by (auto; lia). f_equal.
    unfold Rdiv. now rewrite powerRZ_mult, powerRZ_inv'.
  Qed.

  (** Terms from α^e on add up to α^e times a fraction whose denominator is a power of b. *)
  Lemma later_terms f : forall e, rising e f ->
    exists n k, 0 <= k /\ evaluate f α = (IZR n / IZR (b ^ k) * powerRZ α e)%R.
  Proof.
    induction f as [|[e c] f IH]; simpl; intros low; [exists 0, 0; split; [lia | lra]|].
    intros [Higher (n & k & ? & ->) % IH]. exists ((c * b ^ k + n) * a ^ (e - low)), (k + (e - low)).
    split; [lia|]. rewrite (step_up low e), Z.pow_add_r, !mult_IZR, plus_IZR, mult_IZR by lia.
    field. split; apply Nonzero; lia.
  Qed.

  (** So they can cancel the carry only if a^gap divides it, by Gauss's lemma. *)
  Lemma gap_divides carry previous e f : previous <= e -> rising e f ->
    (IZR carry * powerRZ α previous + evaluate f α = 0)%R -> (a ^ (e - previous) | carry).
  Proof.
    intros Gap (n & k & ? & ->) % later_terms. rewrite (step_up previous e Gap). set (gap := e - previous).
    assert (0 <= gap) by lia. intros Zero. apply Gauss with (b ^ (k + gap)).
    - exists (- n). apply eq_IZR. rewrite Z.pow_add_r, !mult_IZR, opp_IZR by lia.
      pose proof (powerRZ_lt α previous Positive).
      replace (IZR carry) with (- (IZR n / IZR (b ^ k) * (IZR (a ^ gap) / IZR (b ^ gap))))%R by nra.
      field. auto.
    - apply rel_prime_Zpower; try lia. now apply Zgcd_1_rel_prime.
  Qed.

  (** The loop's test, which forms no long power, tells whether a^gap divides the carry. *)
  Lemma division_test carry gap : carry <> 0 -> 0 <= gap ->
    (gap * (bit_length a - 1) <? bit_length carry) && (carry mod a ^ gap =? 0) = true <-> (a ^ gap | carry).
  Proof.
    intros Carry Gap. assert (0 < a ^ gap) by lia.
    rewrite andb_true_iff, Z.ltb_lt, Z.eqb_eq, Z.mod_divide by lia. split; [tauto|].
    intros Divides. split; [|auto]. apply Z.nle_gt; intros Wide.
    pose proof (outgrows 1 a gap carry ltac:(lia) Numerator Gap Wide). apply Zdivide_bounds in Divides; lia.
  Qed.

  Definition adds_up run carry previous := evaluate run α = (IZR carry * powerRZ α previous)%R.

  Lemma run_starts e c : adds_up [(e, c)] c e.
  Proof. apply Rplus_0_r. Qed.

  Lemma run_goes_on run carry previous e c : previous <= e -> (a ^ (e - previous) | carry) ->
    adds_up run carry previous ->
    adds_up (run ++ [(e, c)]) (carry / a ^ (e - previous) * b ^ (e - previous) + c) e.
  Proof.
    unfold adds_up. intros Gap [n ->] Run. rewrite evaluate_app, Run, Z.div_mul, plus_IZR, !mult_IZR by lia.
    simpl. rewrite (step_up previous e Gap). field. apply Nonzero. lia.
  Qed.

  Lemma remainder_invariant f : forall run carry previous, rising previous f -> adds_up run carry previous ->
    evaluate (remainder a b run carry previous f) α = (evaluate run α + evaluate f α)%R.
  Proof.
    induction f as [|[e c] f IH]; intros run carry previous Rising Run; cbn [remainder];
      destruct (Z.eqb_spec carry 0) as [-> | Carry].
    - rewrite Run. simpl. lra.
    - simpl. lra.
    - destruct Rising. rewrite IH, Run by auto using run_starts. simpl. lra.
    - destruct Rising. destruct (_ && _) eqn:Test.
      + apply division_test in Test; [|lia..]. rewrite IH, evaluate_app by auto using run_goes_on. simpl. lra.
      + rewrite evaluate_app, IH by auto using run_starts. simpl. lra.
  Qed.

  (** If the whole sum is 0, then no division fails and the last carry is 0. *)
  Lemma zero_leaves_nothing f : forall run carry previous, rising previous f -> adds_up run carry previous ->
    (evaluate run α + evaluate f α = 0)%R -> remainder a b run carry previous f = [].
  Proof.
    induction f as [|[e c] f IH]; intros run carry previous Rising Run Zero; cbn [remainder];
      destruct (Z.eqb_spec carry 0) as [-> | Carry].
    - reflexivity.
    - destruct Carry. apply eq_IZR. rewrite Run in Zero. pose proof (powerRZ_lt α previous Positive).
      simpl in Zero. nra.
    - destruct Rising. apply IH; auto using run_starts. rewrite Run in Zero. simpl in *. lra.
    - destruct Rising as [Gap Rest]. assert (Divides : (a ^ (e - previous) | carry)).
      { apply gap_divides with ((e, c) :: f); [auto | simpl; auto with zarith | now rewrite <- Run]. }
      rewrite (proj2 (division_test carry (e - previous) Carry ltac:(lia)) Divides).
      apply IH; auto using run_goes_on. rewrite evaluate_app. simpl in *. lra.
  Qed.

  Let no_run bottom : adds_up [] 0 bottom.
  Proof. symmetry. apply Rmult_0_l. Qed.

  (** So the sign may be taken from the remainder. *)
  Theorem remainder_keeps_value f bottom :
    rising bottom f -> evaluate (remainder a b [] 0 bottom f) α = evaluate f α.
  Proof. intros Rising. rewrite remainder_invariant by auto. apply Rplus_0_l. Qed.

  Theorem zero_test_is_exact f bottom :
    rising bottom f -> remainder a b [] 0 bottom f = [] <-> evaluate f α = 0%R.
  Proof.
    intros Rising. split.
    - intros Nothing. now rewrite <- (remainder_keeps_value f bottom), Nothing.
    - intros Zero. apply zero_leaves_nothing; auto. simpl. lra.
  Qed.
End ZeroTest.
