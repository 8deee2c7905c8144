"""The test kit finds the smallest market on which a subtly wrong solver fails."""

from marketcert.testing import assert_solver, markets


def proportional_response(market):
    values, _, budgets, supplies = market.to_numpy()
    bids = values / values.sum(axis=1, keepdims=True) * budgets[:, None]
    for _ in range(1000):
        shares = bids / bids.sum(axis=0)
        gains = values * shares  # the mistake: a share of a good is worth its value times the supply
        bids = gains / gains.sum(axis=1, keepdims=True) * budgets[:, None]
    return bids.sum(axis=0) / supplies, shares * supplies


try:
    assert_solver(proportional_response, markets("linear", idle_parties=False, wide_ranges=False), tol=0.02)
except AssertionError:
    print("\ncaught")
