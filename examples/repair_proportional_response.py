"""Run proportional response for a while, judge its answer, and pivot from there to the exact one."""

import numpy as np

from marketcert import Market, check, solve

values = np.random.default_rng(1).integers(1, 100, (8, 6))

bids = values / values.sum(axis=1, keepdims=True)
for _ in range(30):
    gains = values * bids / bids.sum(axis=0)
    bids = gains / gains.sum(axis=1, keepdims=True)
claim = {"prices": bids.sum(axis=0), "allocation": bids / bids.sum(axis=0)}

market = Market(values)
print(check(market, **claim, tol=1e-2, compare=True), end="\n\n")
print(solve(market, start=claim))
