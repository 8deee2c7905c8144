(** * Two inequalities about the logarithm *)

From Coq Require Import Reals Lra.
#[local] Open Scope R_scope.

(** The logarithm lies below its tangent at [b]. *)
Lemma ln_tangent a b : 0 < a -> 0 < b -> b * (ln a - ln b) <= a - b.
Proof.
  intros Ha Hb. pose proof (exp_ineq1_le (ln a - ln b)) as Bound.
  unfold Rminus at 2 in Bound. rewrite exp_plus, exp_Ropp, !exp_ln in Bound by auto.
  assert (a = b * (a * / b)) by (field; lra). nra.
Qed.

(** With r = exp 2t this says |t| ≤ |sinh t|, which holds because the slope of sinh is at least 1. *)
Lemma ln_squared r : 0 < r -> (ln r)² <= r + / r - 2.
Proof.
  intros Hr. set (t := ln r / 2).
  assert (Product : forall t, exp t * exp (- t) = 1) by (intros; now rewrite <- exp_plus, Rplus_opp_r, exp_0).
  assert (Slope : forall t, 1 <= cosh t).
  { intros u. unfold cosh. pose proof (exp_ineq1_le u). pose proof (exp_ineq1_le (- u)). lra. }
  assert (Sinh : t² <= (sinh t)²).
  { destruct (Rtotal_order t 0) as [Sign | [-> | Sign]]; [|rewrite sinh_0; lra|];
      destruct (MVT_cor2 sinh cosh _ _ Sign (fun u _ => derivable_pt_lim_sinh u)) as (u & Mean & _);
      rewrite sinh_0 in Mean; specialize (Slope u); unfold Rsqr;
        [assert (sinh t <= t) | assert (t <= sinh t)]; nra. }
  replace (r + / r) with (exp (t + t) + exp (- t + - t)).
  - replace (ln r) with (2 * t) by (unfold t; lra). rewrite !exp_plus.
    specialize (Product t). unfold Rsqr, sinh in *. lra.
  - rewrite <- Ropp_plus_distr, exp_Ropp. replace (t + t) with (ln r) by (unfold t; lra). now rewrite exp_ln.
Qed.
