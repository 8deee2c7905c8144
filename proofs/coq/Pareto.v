(** * Certificates of Pareto optimality, with and without limits

    Utilities are linear here. [v i j] is buyer i's value for a unit of good j, and a division
    [X i j] gives the units. Every rival division is real, so it may cut goods. *)

From MarketCert Require Export Sums Logarithms.

Definition division := nat -> nat -> R.

Section Pareto.
  Variables (people items : list nat) (v : nat -> nat -> R).

  Definition utility (X : division) i := ∑ j ∈ items, v i j * X i j.
  Definition handed_out (X : division) j := ∑ i ∈ people, X i j.
  Definition held (X : division) i := ∑ j ∈ items, X i j.

  (** Among the allowed divisions, one that harms nobody helps nobody. *)
  Definition pareto_optimal (allowed : division -> Prop) X :=
    allowed X /\ forall Y, allowed Y ->
      (forall i, In i people -> utility X i <= utility Y i) ->
      forall i, In i people -> utility Y i = utility X i.

  Definition welfare (w : nat -> R) X := ∑ i ∈ people, w i * utility X i.

  (** The same among the buyers who have a weight. The others may be harmed. *)
  Definition pareto_optimal_among (w : nat -> R) (allowed : division -> Prop) X :=
    allowed X /\ forall Y, allowed Y ->
      (forall i, In i people -> 0 < w i -> utility X i <= utility Y i) ->
      forall i, In i people -> 0 < w i -> utility Y i = utility X i.

  Lemma most_welfare_among (allowed : division -> Prop) w X :
    (forall i, In i people -> 0 <= w i) -> allowed X ->
    (forall Y, allowed Y -> welfare w Y <= welfare w X) -> pareto_optimal_among w allowed X.
  Proof.
    intros Weights Allowed Most. split; [auto|]. intros Y Rival % Most NoHarm i Hi Counts.
    destruct (NoHarm i Hi Counts) as [Helped|]; [exfalso | auto].
    apply (Rle_not_lt _ _ Rival), sum_lt with i; auto using Rmult_lt_compat_l.
    intros k Hk. destruct (Weights k Hk) as [| <-]; [apply Rmult_le_compat_l; auto | lra].
  Qed.

  Lemma most_welfare_is_pareto_optimal (allowed : division -> Prop) w X :
    (forall i, In i people -> 0 < w i) -> allowed X ->
    (forall Y, allowed Y -> welfare w Y <= welfare w X) -> pareto_optimal allowed X.
  Proof.
    intros Weights Allowed Most.
    destruct (most_welfare_among allowed w X) as [_ Optimal]; auto with real. split; auto.
  Qed.

  Lemma priced_by_good p X : ∑ i ∈ people, ∑ j ∈ items, p j * X i j = ∑ j ∈ items, p j * handed_out X j.
  Proof. rewrite sum_swap. apply sum_ext. intros. apply sum_scale. Qed.

  (** ** Prices, as in verify/fairness/efficiency.py *)

  Section Prices.
    Variables (stock p : nat -> R) (X : division).

    Definition within_stock (X : division) :=
      (forall i j, In i people -> In j items -> 0 <= X i j) /\
      (forall j, In j items -> handed_out X j <= stock j).

    Hypothesis Feasible : within_stock X.
    Hypothesis Prices : forall j, In j items -> 0 <= p j.
    Hypothesis GivenOut : forall j, In j items -> 0 < p j -> handed_out X j = stock j.

    (** No division has Σ λ·utility above Σ p·stock, and this one reaches that. *)
    Lemma multipliers_prove_pareto_optimal λ :
      (forall i, In i people -> 0 < λ i /\ forall j, In j items ->
        λ i * v i j <= p j /\ (0 < X i j -> λ i * v i j = p j)) ->
      pareto_optimal within_stock X.
    Proof.
      intros Multipliers. apply most_welfare_is_pareto_optimal with λ; [apply Multipliers | auto |].
      intros Y [Nonneg Stock]. apply Rle_trans with (∑ i ∈ people, ∑ j ∈ items, p j * Y i j);
        [|apply Rle_trans with (∑ i ∈ people, ∑ j ∈ items, p j * X i j)].
      - apply sum_le; intros i Hi. unfold utility. merge_sums. apply sum_le; intros j Hj.
        destruct (proj2 (Multipliers i Hi) j Hj). specialize (Nonneg i j Hi Hj). nra.
      - rewrite !priced_by_good. apply sum_le; intros j Hj. destruct (Prices j Hj) as [Priced | <-]; [|lra].
        rewrite GivenOut by auto. specialize (Stock j Hj). nra.
      - apply sum_le; intros i Hi. unfold utility. merge_sums. apply sum_le; intros j Hj.
        destruct (proj2 (Multipliers i Hi) j Hj) as [_ Tight].
        destruct (proj1 Feasible i j Hi Hj) as [<- % Tight | <-]; lra.
    Qed.

    (** Valued goods have prices, and whoever holds a good with a price values it, and finds none better
        for the money. Then λ is the buyer's least p/v. *)
    Theorem prices_prove_pareto_optimal :
      (forall i j, In i people -> In j items -> 0 <= v i j /\ (0 < v i j -> 0 < p j)) ->
      (forall i j, In i people -> In j items -> 0 < X i j -> 0 < p j ->
        0 < v i j /\ forall k, In k items -> v i k * p j <= v i j * p k) ->
      pareto_optimal within_stock X.
    Proof.
      intros Valued Holds.
      destruct (finite_choice people (fun i λ => 0 < λ /\ forall j, In j items ->
        λ * v i j <= p j /\ (0 < X i j -> λ * v i j = p j))); [|eauto using multipliers_prove_pareto_optimal].
      intros i Hi. specialize (fun j => Valued i j Hi). specialize (fun j => Holds i j Hi).
      destruct (classic (exists j, In j items /\ 0 < X i j /\ 0 < p j))
        as [(j & Hj & Held & Priced) | OnlyFree].
      - destruct (Holds j Hj Held Priced) as [Value Best]. exists (p j / v i j).
        split; [now apply Rdiv_lt_0_compat|]. intros k Hk. specialize (Best k Hk).
        assert (Ratio : p j / v i j * v i k * v i j = v i k * p j) by (field; lra).
        split; [nra|]. intros HeldToo. destruct (Prices k Hk) as [PricedToo | Free].
        + pose proof (proj2 (Holds k Hk HeldToo PricedToo) j Hj). nra.
        + assert (v i k = 0) as -> by (specialize (Valued k Hk); lra). lra.
      - apply small_witness, small_all. intros j Hj. destruct (Valued j Hj) as [Value Priced].
        eapply small_weaken; [apply (small_le 0 (v i j) (p j)); auto|]. simpl. intros λ ? ?.
        split; [lra|]. intros Held. assert (~ 0 < p j) by (intros ?; eauto). nra.
    Qed.
  End Prices.

  (** ** Limits, as in verify/constrained/proof.py

      Each pair has a cap, which is 0 if it is forbidden. Each buyer's load and each good's total lie
      in a range. A buyer holds at most [group_most g] units of the goods of the group [g]; groups
      may overlap. Where the user sets no upper limit, the supply, or all supplies together, is one. *)

  Section Limits.
    Variables (pair_cap : nat -> nat -> R) (least_load most_load least_total most_total : nat -> R).
    Variables (groups : list nat) (in_group : nat -> nat -> bool) (group_most : nat -> R).

    Definition held_of_group (X : division) i g := ∑ j ∈ items, (if in_group g j then X i j else 0).

    Definition within_limits (X : division) :=
      (forall i j, In i people -> In j items -> 0 <= X i j <= pair_cap i j) /\
      (forall i, In i people -> least_load i <= held X i <= most_load i) /\
      (forall j, In j items -> least_total j <= handed_out X j <= most_total j) /\
      (forall i g, In i people -> In g groups -> held_of_group X i g <= group_most g).

    (** Weights [w], prices [p] of goods and [q] of buyers, of either sign, and a price [t i g]
        of each group. *)
    Variables (w p q : nat -> R) (t : nat -> nat -> R).

    Definition margin i j :=
      w i * v i j - q i - p j - ∑ g ∈ groups, (if in_group g j then t i g else 0).

    Definition dual_bound :=
      ∑ i ∈ people, ∑ j ∈ items, pair_cap i j * Rmax 0 (margin i j) +
      ∑ i ∈ people, Rmax (q i * least_load i) (q i * most_load i) +
      ∑ j ∈ items, Rmax (p j * least_total j) (p j * most_total j) +
      ∑ i ∈ people, ∑ g ∈ groups, t i g * group_most g.

    Hypothesis GroupPrices : forall i g, In i people -> In g groups -> 0 <= t i g.

    Lemma welfare_in_parts X : welfare w X =
      ∑ i ∈ people, ∑ j ∈ items, X i j * margin i j + ∑ i ∈ people, q i * held X i +
      ∑ j ∈ items, p j * handed_out X j + ∑ i ∈ people, ∑ g ∈ groups, t i g * held_of_group X i g.
    Proof.
      rewrite <- priced_by_good, <- !sum_plus. apply sum_ext; intros i _. unfold held_of_group, held, utility.
      rewrite (sum_ext groups _ _ (fun g _ => eq_sym (sum_scale items (t i g) _))), sum_swap.
      merge_sums. apply sum_ext; intros j _. unfold margin.
      rewrite (sum_ext groups (fun g => t i g * _) (fun g => X i j * (if in_group g j then t i g else 0))).
      - rewrite sum_scale. ring.
      - intros. destruct in_group; ring.
    Qed.

    Lemma limits_weak_duality Y : within_limits Y -> welfare w Y <= dual_bound.
    Proof.
      intros (Caps & Loads & Totals & Groups). rewrite welfare_in_parts.
      assert (Ends : forall c low a high, low <= a <= high -> c * a <= Rmax (c * low) (c * high)).
      { intros c ? ? ? ?. apply Rmax_Rle. destruct (Rle_dec c 0); [left | right]; nra. }
      repeat apply Rplus_le_compat; apply sum_le; auto; intros i Hi; apply sum_le.
      - intros j Hj. specialize (Caps i j Hi Hj). apply Rmax_case_strong; nra.
      - intros g Hg. apply Rmult_le_compat_l; auto.
    Qed.

    Hypothesis Weights : forall i, In i people -> 0 <= w i.

    (** If the bound is 0, then the buyers who have a weight can get nothing that they value. *)
    Theorem limits_idle Y : (forall i j, In i people -> In j items -> 0 <= v i j) -> dual_bound <= 0 ->
      within_limits Y -> forall i, In i people -> 0 < w i -> utility Y i = 0.
    Proof.
      intros Values Bound Feasible i Hi Counts. pose proof (limits_weak_duality Y Feasible).
      assert (Nonneg : forall k, In k people -> 0 <= utility Y k).
      { intros k Hk. apply sum_nonneg; intros j Hj. apply Rmult_le_pos; [auto | now apply Feasible]. }
      assert (w i * utility Y i <= welfare w Y).
      { apply (term_le_sum _ (fun i => w i * utility Y i)); auto using Rmult_le_pos. }
      specialize (Nonneg i Hi). nra.
    Qed.

    (** Take any entitlements [β] that add up to 1, and are positive just where the weights are. No division
        has more Nash welfare than the utilities dual_bound·β/w have, as in verify/constrained/welfare.py. *)
    Theorem limits_nash_bound β Y : within_limits Y -> sum people β = 1 ->
      (forall i, In i people -> (β i = 0 /\ w i = 0) \/ (0 < β i /\ 0 < w i /\ 0 < utility Y i)) ->
      ∑ i ∈ people, β i * ln (utility Y i) <= ∑ i ∈ people, β i * ln (dual_bound * β i / w i).
    Proof.
      intros Bound % limits_weak_duality Whole Counted.
      assert (Positive : 0 < dual_bound).
      { destruct (positive_term people β) as (i & Hi & Entitled); [lra|].
        apply Rlt_le_trans with (w i * utility Y i); [destruct (Counted i Hi); nra|].
        eapply Rle_trans, Bound. apply (term_le_sum _ (fun i => w i * utility Y i)); auto.
        intros k Hk. destruct (Counted k Hk) as [[_ ->]|]; nra. }
      apply Rminus_le, Rmult_le_reg_l with dual_bound; [auto|].
      apply Rle_trans with (welfare w Y - dual_bound * sum people β); [|rewrite Whole; lra].
      unfold welfare. merge_sums. apply sum_le; intros i Hi.
      destruct (Counted i Hi) as [[-> ->] | (Entitled & Weight & Utility)]; [lra|].
      set (best := dual_bound * β i / w i).
      assert (Best : 0 < best) by (apply Rdiv_lt_0_compat; nra).
      assert (Share : dual_bound * β i = w i * best) by (unfold best; field; lra).
      pose proof (ln_tangent _ _ Utility Best).
      rewrite <- Rmult_minus_distr_l, <- Rmult_assoc, Share. nra.
    Qed.

    Variable X : division.
    Hypotheses (Feasible : within_limits X) (NoGap : welfare w X = dual_bound).

    Theorem limits_pareto_optimal : pareto_optimal_among w within_limits X.
    Proof. apply most_welfare_among; auto. rewrite NoGap. apply limits_weak_duality. Qed.

    (** [X] also has the most Nash welfare, for the entitlements w·utility. A buyer who has the weight 0,
        or the utility 0 in [X], has no entitlement. A rival that leaves any other buyer with 0 has the
        Nash welfare −∞, and is left out because Coq's [ln 0] is 0. *)
    Theorem limits_nash_optimal Y : within_limits Y ->
      (forall i, In i people ->
        w i = 0 \/ (utility X i = 0 /\ 0 <= utility Y i) \/ (0 < utility X i /\ 0 < utility Y i)) ->
      ∑ i ∈ people, w i * utility X i * ln (utility Y i) <=
      ∑ i ∈ people, w i * utility X i * ln (utility X i).
    Proof.
      intros Bound % limits_weak_duality Utilities. rewrite <- NoGap in Bound.
      apply Rminus_le, Rle_trans with (welfare w Y - welfare w X); [|lra].
      unfold welfare. merge_sums. apply sum_le; intros i Hi. specialize (Weights i Hi).
      destruct (Utilities i Hi) as [-> | [[-> ?] | [Here There]]]; [lra | nra |].
      pose proof (ln_tangent _ _ There Here). nra.
    Qed.
  End Limits.
End Pareto.
