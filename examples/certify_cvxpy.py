"""Certify cvxpy's answer to the Eisenberg-Gale program, and see how far it is from the exact one."""

import cvxpy as cp
import numpy as np

from marketcert import Market, check

values = np.array([[60, 20, 5, 15], [40, 35, 20, 5], [30, 10, 10, 50]])
budgets = np.array([2, 1, 1])

amounts = cp.Variable(values.shape, nonneg=True)
supply = cp.sum(amounts, axis=0) <= 1
utilities = cp.sum(cp.multiply(values, amounts), axis=1)
cp.Problem(cp.Maximize(budgets @ cp.log(utilities)), [supply]).solve(solver="CLARABEL")

market = Market(values, budgets)
print(check(market, supply.dual_value, amounts.value, tol=1e-3, compare=True))
print("exact:", check(market, supply.dual_value, amounts.value).ok)
