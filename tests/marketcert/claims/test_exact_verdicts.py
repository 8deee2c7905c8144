"""The three checks, each on its own, against the definition written independently."""

import random
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from marketcert import Market, solve
from marketcert.market import unwrap
from tests.oracles import MODELS, case, is_equilibrium, random_market
from verify.conditions.comparison import surplus_signs
from verify.conditions.complementarity import HOLDS, GoodVariables, SegmentVariables
from verify.market.claim import Claim
from verify.models.price_discrimination import LCP_2, goel_vazirani
from verify.models.registry import model_named
from verify.models.spending_constraint import birnbaum_devanur_xiao
from verify.numbers.rational import exact as exact_number
from verify.reading.claims import read_holdings, read_per_party
from verify.verdicts import exact

TINY = Fraction(1, 10**60)


def claim_of(market, prices, allocation):
    data = unwrap(market)
    return data, Claim(read_per_party(prices, data, data.goods, "prices"), read_holdings(allocation, data))


def complaints(market, prices, allocation):
    return list(map(str, exact.examine(*claim_of(market, prices, allocation))[1]))


def near_misses(market, seed):
    """The equilibrium, and claims that keep much of it: other markets' equilibria, swaps and nudges."""
    draw, right = random.Random(seed), solve(market)
    yield right.prices, right.allocation
    for _ in range(4):
        buyer, good = draw.choice(market.buyers), draw.choice(market.goods)
        best = max((value for value, _ in market.segments[buyer].get(good, ())), default=0)
        other = solve(market.with_value(buyer, good, best + draw.choice([TINY, 1, 50])))
        yield from (
            (other.prices, other.allocation),
            (right.prices, other.allocation),
            (other.prices, right.allocation),
        )
        factor = draw.choice([0, 1 - TINY, 1 + TINY, 2])
        yield (
            {name: price * (factor if name == good else 1) for name, price in right.prices.items()},
            right.allocation,
        )
        yield {name: price * factor for name, price in right.prices.items()}, right.allocation
        yield (
            right.prices,
            right.allocation | {buyer: {g: x * factor for g, x in right.allocation[buyer].items()}},
        )
        rival = draw.choice(market.buyers)
        yield (
            right.prices,
            right.allocation | {buyer: right.allocation[rival], rival: right.allocation[buyer]},
        )


@pytest.mark.usefixtures("solving_each_market_once")
@pytest.mark.parametrize("model", MODELS)
def test_each_check_alone_decides_as_the_definition_does(model):
    checks = list(model_named(model).checks.values())
    checks += [birnbaum_devanur_xiao, goel_vazirani] if model == "linear" else []
    outcomes = []
    for seed in range(70):
        market = random_market(seed, model, size=3)
        for prices, allocation in near_misses(market, seed):
            data, claim = claim_of(market, prices, allocation)
            point, right = exact.point_of(data, claim), is_equilibrium(market, prices, allocation)
            assert (not exact.examine(data, claim)[1]) == right, (market, prices, allocation)
            if not point.excesses:
                assert [not any(check(point)) for check in checks] == [right] * len(checks), (
                    market,
                    prices,
                    allocation,
                )
                outcomes.append(right)
    assert 200 < sum(outcomes) < len(outcomes) - 200


def test_a_rejection_names_the_condition_the_equation_the_parties_and_both_numbers():
    market = Market({"ann": {"tea": 3, "rice": 1}, "bo": {"tea": 1, "rice": 1}})
    assert complaints(market, {"tea": 1, "rice": 1}, {"ann": {"rice": 1}, "bo": {"tea": 1}}) == [
        "buyer 'ann', good 'tea': at this price the buyer should buy more of it, and less of a worse good: "
        "claimed 1, required at least 3 (off by 2) [definition (2.1)]",
        "buyer 'ann', good 'tea': Uλ − p − γ ≤ 0: claimed 2, required at most 0 [LCP 1 (2.3)]",
        "buyer 'ann', good 'tea': Uλ ≤ p below the cap: claimed 3, required at most 1 (off by 2) "
        "[Birnbaum-Devanur-Xiao (A.8)]",
        "buyer 'ann', good 'tea': Uλ ≤ p below the cap: claimed 3, required at most 1 (off by 2) "
        "[Eisenberg-Gale KKT]",
    ]


def test_lcp_2s_zero_price_false_solution_is_rejected_by_every_check():
    # Two buyers each take a whole unit of the one there is, and pay only the middleman.
    segment = SegmentVariables(bid=fmpq(1), price=fmpq(0), spending=fmpq(1), supplement=fmpq(1), cap=fmpq(1))
    rows = LCP_2.segment_rows(segment) + LCP_2.good_rows(GoodVariables(0, 2 * LCP_2.passed_on(segment), 1, 0))
    assert all(HOLDS[relation](left, right) for _, _, left, relation, right in rows)
    market = Market([[[[1, 1]]], [[[1, 1]]]], model="price-discrimination")
    _, found = exact.examine(*claim_of(market, [0], [[1], [1]]))
    assert [(v.check, v.good, v.claimed, v.required) for v in found] == [
        (check, 0, 2, 1) for check in ("definition", "LCP 2", "Goel-Vazirani")
    ]


def test_every_price_in_a_range_clears():
    market, allocation = case("price-interval"), [["1/2"], ["1/2"]]
    assert [not complaints(market, [price], allocation) for price in (-TINY, 0, 1, 2, 2 + TINY)] == [
        0,
        1,
        1,
        1,
        0,
    ]


def test_units_that_no_segment_holds():
    market, right = case("idle-parties"), solve(case("idle-parties"))
    assert not complaints(market, right.prices, right.allocation | {"cy": {"sand": 5}})
    assert "oversold" in complaints(market, right.prices, right.allocation | {"cy": {"sand": 6}})[0]
    free = Market([[1, 0], [0, 1]], budgets=[1, 0])
    assert "no money" in complaints(free, [1, 0], [[1, 0], [0, 1]])[0]
    surplus = solve(case("surplus"))
    greedy = surplus.allocation | {0: {0: 1 + TINY}}
    assert "exceeds the caps" in complaints(case("surplus"), surplus.prices, greedy)[0]


def test_malformed_claims():
    market = Market([[1, 1]])
    assert "has no price" in complaints(market, {0: "1/2"}, [[1, 1]])[0]
    assert "amount is negative" in complaints(Market([[1], [1]]), [2], [[2], [-1]])[0]


SCALES = st.sampled_from([-400, -310, -160, -149, -20, 0, 20, 149, 160, 300, 400]).map(
    lambda n: Fraction(10) ** n
)
LONG = st.fractions(Fraction(1, 7), 7, max_denominator=10**18) | st.just(Fraction(3**900 + 1, 3**900))


@given(LONG, SCALES, LONG, SCALES, st.integers(-40, 40), st.sampled_from([16, 17, 60, 200]))
def test_the_float_filter_never_changes_a_sign(value, value_scale, multiplier, scale, nudge, digits):
    value, multiplier = value * value_scale, multiplier * scale
    price = value * multiplier * (1 - Fraction(nudge, 10**digits))
    signs = surplus_signs(unwrap(Market([[value]])).live, [exact_number(multiplier)], [exact_number(price)])
    assert signs.tolist() == [(nudge > 0) - (nudge < 0)]


def test_a_subnormal_float_is_its_shortest_decimal_to_the_filter():
    live = unwrap(Market([[5e-324]])).live  # the float itself is about 4.94e-324
    assert surplus_signs(live, [exact_number("1e300")], [exact_number("4.97e-24")]).tolist() == [1]
