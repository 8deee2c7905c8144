import pytest
from flint import fmpq

from tests.verify.smooth.builders import (
    LINE_PRICES,
    answer,
    barter,
    cluster,
    complaints,
    is_about,
    line,
    market,
    numbers,
)
from verify.market.claim import Submission
from verify.numbers.rational import exact
from verify.smooth.intervals import unit
from verify.smooth.judged import JudgedClaim


def judged(truth, prices=None, table=None, tol=None, of=None):
    holdings = table and [(i, j, exact(x)) for i, row in enumerate(table) for j, x in enumerate(row) if x]
    submission = Submission(of or truth.market, prices and numbers(*prices), holdings, None, *numbers(tol))
    return JudgedClaim(submission, truth)


def sizes(claim):
    found = claim.distances.residuals
    return {(r.kind, r.good if r.buyer is None else r.buyer): r.size for r in found if r.exceeds(unit(20))}


def needs():
    """Both run 2 tasks. Good 1 has 6 units to spare, and good 2 no supply. The money per good is 4."""
    return answer(market("leontief", [[1, 2, 0], [2, 0, 0]], [4, 8], [6, 10, 0]), 2, 0, None, is_exact=True)


BUNDLES = [[2, 4, 0], [4, 0, 0]]


def test_exact_claims():
    for claim in (
        judged(needs(), [2, 0, 7]),
        judged(needs(), None, BUNDLES),
        judged(None, [2, 0, None], [[2, 4, 0], [4, 6, 0]], of=needs().market),
    ):
        assert (complaints(claim), claim.status) == ([], "exact")


@pytest.mark.parametrize(
    "table", [[[2, 4, 0], [4, 7, 0]], [[2, 4, 0], [4, -1, 0]], [[2, 3, 0], [4, 0, 0]], [[2, 4, 0], [0, 0, 0]]]
)
def test_right_prices_do_not_excuse_wrong_amounts(table):
    assert complaints(judged(needs(), [2, 0, None], table))


@pytest.mark.parametrize("tolerance", [None, fmpq(1, 10)])
def test_a_right_amount_does_not_hide_an_earlier_one_of_the_same_pair(tolerance):
    truth = needs()
    twice = Submission(truth.market, truth.prices, [(0, 0, fmpq(99)), *truth.holdings], None, tolerance)
    assert complaints(JudgedClaim(twice, truth)) == ["the amount is given twice"]


@pytest.mark.parametrize(
    ("prices", "table", "expected"),
    [
        ([3, 0, 0], None, {("price", 0): "1/2", ("price", 1): "1/2"}),
        ([2, "1/10", 0], None, {("price", 0): "1/10", ("unsold", 1): "3/20"}),
        ([2, "-1/10", 0], None, {("price", 0): "1/10", ("negative", 1): "1/4"}),
        (None, [[2, 3, 0], [4, 0, 0]], {("utility", 0): "1/4"}),
        (None, [[2, 4, 0], [5, 0, 0]], {("utility", 1): "1/4", ("oversold", 0): "1/6"}),
        (None, [[2, 4, "1/3"], [4, "-1/2", 0]], {("oversold", 2): "1/3", ("negative", 1): "1/20"}),
        (
            None,
            [[2, -4, "-1/3"], [4, "1/2", 0]],
            {("utility", 0): 1, ("negative", 1): "2/5", ("negative", 2): "1/3"},
        ),
        (None, [[2, 0, 0], [4, 0, 0]], {("utility", 0): 1}),
    ],
)
def test_leontief_residuals(prices, table, expected):
    claim, worst = judged(needs(), prices, table), max(numbers(*expected.values()))
    assert sizes(claim) == {key: exact(size) for key, size in expected.items()}
    assert is_about(exact(next(claim.violations()).size), worst)
    assert complaints(judged(needs(), prices, table, worst - unit(30)))
    within = judged(needs(), prices, table, worst)
    assert (complaints(within), within.status) == ([], "within tolerance")


def test_errors():
    def errors(*claim):
        distances = judged(needs(), *claim).distances
        return [distances.price_error, distances.utility_error]

    assert errors(["5/2", 0, 0]) == numbers("1/4", "1/3")
    assert errors([2, "1/10", 0]) == numbers("1/4", "1/9")
    assert errors([4, 0, 0]) == numbers(1, None)
    assert errors(None, [[2, 3, 0], [4, 0, 0]]) == numbers(None, "1/4")
    assert errors([3, 0, 0], BUNDLES) == numbers("1/2", 0)
    open_prices = answer(market("leontief", [[1, 1]]), 1, 0, is_exact=True)
    assert judged(open_prices, [1, 1]).distances.price_error is None


def test_a_market_where_nothing_trades():
    distances = judged(answer(market("leontief", [[0, 0]], 5, 3), 0, 0), [1, 0]).distances
    assert (distances.price_error, distances.utility_error, distances.residuals[0].size) == (6, 0, 6)
    assert judged(answer(market("leontief", [[0]], 1, 0), None), [1], [[1]]).distances.price_error == 0


@pytest.mark.parametrize(
    ("rho", "values", "shares", "ratios"),
    [
        ("1/2", [2, 2], [4, 4], ["25/16", "1/4"]),
        (-1, [4, 4], [2, 2], ["18/13", 0]),
        (0, [3, 3], [3, 3], ["3/2", 0]),
    ],
)
def test_ces_residuals(rho, values, shares, ratios):
    """The buyer should have 4 units of each good, at the price 1/2."""
    for row, as_shares in ((values, False), (shares, True)):
        truth = answer(market("ces", [row], 4, 4, rho=rho, as_shares=as_shares), "1/2", "1/2", is_exact=True)
        more, less = sizes(judged(truth, None, [[4, 9]])), sizes(judged(truth, None, [[4, 0]]))
        assert is_about(more.pop(("utility", 0)), exact(ratios[0]) - 1)
        assert more == {("oversold", 1): fmpq(5, 4)}
        assert is_about(less.pop(("utility", 0)), 1 - exact(ratios[1]))
        assert less == {("misplaced", 1): 1}
        assert sizes(judged(truth, None, [[0, 0]]))["utility", 0] == 1
        assert sizes(judged(truth, ["1/2", "3/8"])) == {("price", 1): fmpq(1, 4)}
        assert sizes(judged(truth, None, [["4.0000000000000000000001", 4]])) == {}


def test_vast_ratios_of_utility():
    truth = answer(market("ces", [[1, 1]], rho="1/2"), "1/2", "1/2", is_exact=True)
    assert judged(truth, None, [["1e301", 1]]).distances.utility_error is None
    assert is_about(judged(truth, None, [["1e300", 1]]).distances.utility_error, "2.5e299")
    assert judged(truth, None, [["1e-301", 0]]).distances.utility_error == 1
    steep = answer(market("ces", [["1/2", "1/2"]], rho="1e-30"), "1/2", "1/2", is_exact=True)
    assert judged(steep, None, [[1, 0]]).distances.utility_error == 1


def test_exchange_prices_have_no_scale():
    truth = answer(barter(), "27/91", "64/91", is_exact=True)
    assert judged(truth, ["27e-9", "64e-9"]).status == judged(truth, [5, 5]).status == "exact"
    distances = judged(truth, [28, 63]).distances
    assert [distances.price_error, distances.utility_error] == numbers("1/27", "1/13")
    assert complaints(judged(truth, [0, 0], tol="1/2"))
    assert complaints(judged(truth, [-27, -64], tol="1/2"))


def test_a_free_good_in_an_exchange_is_measured_against_the_poorest_circle():
    read = market("cobb-douglas", [[1, 0, 0, 0], [0, 1, 0, 0]], endowments=[[1, 0, 3, 0], [0, 1, 0, 0]])
    truth = answer(read, "1/2", "1/2", 0, None, is_exact=True)
    assert sizes(judged(truth, [10, 1000, 2, None])) == {("unsold", 2): fmpq(12, 5)}
    assert complaints(judged(truth, [10, 0, 0, None], tol="1/2"))
    assert complaints(judged(truth, [None, 1, 0, None])) == ["the good has no price"]
    assert complaints(judged(None, [0, None], of=market("cobb-douglas", [[1, 1]], endowments=[[1, 0]])))


def test_bounds_reach_to_the_far_end_of_an_enclosure():
    rough = [price * (1 + unit(15)) for price in LINE_PRICES]
    truth = answer(line(), *rough)
    distances = judged(truth, rough).distances
    assert min(distances.price_error, distances.utility_error) > unit(15)
    table = [
        [truth.proof.demand.utility(row) * need for need in needs]
        for row, needs in enumerate([[1, 1], [1, 0], [0, 1]])
    ]
    assert judged(truth, None, table).distances.utility_error > unit(15)
    assert "very near" in complaints(judged(truth, rough))[0]
    assert "is off" in complaints(judged(truth, [price * (1 + 3 * unit(11)) for price in LINE_PRICES]))[0]
    assert "very near" in complaints(judged(truth, [price * (1 + 15 * unit(12)) for price in LINE_PRICES]))[0]


def test_only_a_proved_equilibrium_of_this_market_is_a_yardstick():
    other = answer(market("leontief", [[1, 1]], 2), 1, 1, is_exact=True)
    for reference in (None, answer(cluster(), 1, 1), other):
        (complaint,) = complaints(judged(reference, [1, 1], tol="1/2", of=cluster()))
        assert "no equilibrium was found" in complaint
    assert complaints(judged(None, None, [[1, 1], [1, 1]], of=cluster()))
    assert judged(needs(), [2, None, None]).distances is None


def test_each_residual_says_what_was_claimed_and_required():
    def comparisons(claim):
        return {
            (r.kind, r.buyer, r.good): r.comparison for r in claim.distances.residuals if r.exceeds(unit(20))
        }

    half = fmpq(1, 2)
    assert comparisons(judged(needs(), [-1, 3, 0], [[2, 3, 0], [5, -half, 0]])) == {
        ("negative", None, 0): (-1, ">=", 0),
        ("unsold", None, 1): (3, "=", 0),
        ("price", 0, None): (5, "=", 2),
        ("price", 1, None): (-2, "=", 4),
        ("oversold", None, 0): (7, "<=", 6),
        ("negative", None, 1): (-half, ">=", 0),
        ("utility", 0, None): (3 * half, "=", 2),
        ("utility", 1, None): (5 * half, "=", 2),
    }
    assert comparisons(judged(answer(market("cobb-douglas", [[1]]), 1, is_exact=True), [2], [[0]])) == {
        ("price", None, 0): (2, "=", 1),
        ("utility", 0, None): (0, "=", 1),
        ("misplaced", None, 0): (1, "=", 0),
    }


def test_small_faults_are_not_lost():
    assert sizes(judged(needs(), None, [[2, "10.5", 0], [4, "-1/2", 0]]))["oversold", 1] == fmpq(1, 20)
    spare = answer(market("leontief", [[1, 1]], supplies=[1, "3/2"]), 1, 0, is_exact=True)
    assert sizes(judged(spare, [0, 1])) == {("unsold", 1): 1}
    rough = answer(market("leontief", [[1]]), 1 + unit(15))
    assert sizes(judged(rough, [1 + unit(10)]))["price", 0] >= unit(10)


def test_a_true_bundle_has_the_true_utility():
    for truth in (
        market("ces", [[9]], rho="1/2", as_shares=True),
        market("ces", [["1/3", "2/3"]], rho="1e-80"),
    ):
        prices = ["1/3", "2/3"] if len(truth.goods) == 2 else [1]
        assert judged(answer(truth, *prices), None, [[1] * len(prices)]).distances.utility_error < unit(12)
    steep = answer(market("ces", [[1]], rho="2/3"), 1)
    assert judged(steep, None, [["-1"]]).distances.utility_error == 1


def test_a_speck_of_a_wanted_good_without_supply_leaves_no_bound():
    """Buyer 1 has no budget, so is outside the core."""
    truth = answer(market("ces", [[1, 1], [1, 1]], [1, 0], [1, 0], rho="1/2"), 1, None, is_exact=True)
    assert judged(truth, None, [[1, "1e-9"], [0, 0]]).distances.utility_error is None
    for table in ([[1, 0], [0, 0]], [[1, 0], [0, "1e-9"]]):
        assert judged(truth, None, table).distances.utility_error < unit(12)


@pytest.mark.parametrize("price", ["1/100", "-1/100"])
def test_income_from_free_goods_counts_in_the_bound_on_utilities(price):
    """Buyer 0 earns 3/4, and 5/100 more or less from the last two goods. Buyer 2 owns only free goods."""
    owned = [[2, 1, 2, 3], [0, 1, 0, 0], [0, 0, 9, 0]]
    read = market("cobb-douglas", [[1, 1, 0, 0]] * 3, endowments=owned)
    distances = judged(
        answer(read, "1/4", "1/4", 0, 0, is_exact=True), ["1/4", "1/4", price, price]
    ).distances
    assert distances.utility_error == fmpq(1, 15)


@pytest.mark.parametrize(
    ("truth", "prices", "unmeasured"),
    [(needs(), [3, 0, 0], False), (None, [3, 0, 0], True), (None, [None, 0, 0], False)],
)
def test_a_rejection_says_if_there_was_nothing_to_measure_against(truth, prices, unmeasured):
    rejection = judged(truth, prices, of=needs().market).rejection
    assert ("no equilibrium was found" in rejection) == unmeasured
