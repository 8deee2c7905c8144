"""Every sentence of a guarantee against its meaning, by linear programs and plain sums."""

import ast
import inspect
import random
import re
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, permutations

import pytest
from scipy.optimize import linprog

from lcp.methods.completion import exact_solution
from marketcert import Market, NoEquilibrium, assign, audit, lottery, solve
from marketcert.documents import guarantees as equilibrium_wording
from marketcert.documents.guarantees import _SENTENCES, guarantees
from marketcert.documents.items import wording
from marketcert.documents.opinions import opinions
from marketcert.market import unwrap
from tests.tolerance_cases import KINDS, random_market
from verify.models.registry import MODELS

ROUNDING = 1e-7  # of a linear program on small integers


class Case:
    """A result in plain numbers. A bundle is a mapping from goods to units."""

    def __init__(self, result, allocation=None):
        self.result, self.market = result, result.market
        self.buyers, self.supplies, self.prices = self.market.buyers, self.market.supplies, result.prices
        self.bundles = result.allocation if allocation is None else allocation
        self.goods = [good for good, supply in self.supplies.items() if supply]
        self.owned = {buyer: (self.market.endowments or {}).get(buyer, {}) for buyer in self.buyers}
        self.budgets = self.market.budgets or {buyer: self.cost(self.owned[buyer]) for buyer in self.buyers}

    def cost(self, bundle):
        return sum(self.prices[good] * units for good, units in bundle.items())

    def segments(self, buyer, good):
        """Values, with caps in units."""
        cell = self.market.segments[buyer].get(good, ())
        if self.market.model in ("spending-constraint", "quasi-linear"):
            return [
                (value, cap / self.prices[good] if cap and self.prices[good] else None) for value, cap in cell
            ]
        return cell

    def worth(self, buyer, bundle):
        worth = 0
        for good, units in bundle.items():
            for value, cap in self.segments(buyer, good) if units else ():
                taken = units if cap is None else min(units, cap)
                worth, units = worth + value * taken, units - taken
        return worth

    def utility(self, buyer):
        return self.worth(buyer, self.bundles[buyer])

    def sold(self, good):
        return sum(bundle.get(good, 0) for bundle in self.bundles.values())

    def offers(self, buyers):
        return [(b, g, *segment) for b in buyers for g in self.goods for segment in self.segments(b, g)]


def most(gains, rows, limits, bounds):
    """With one more variable, since a program must have one."""
    found = linprog(
        [*(-float(gain) for gain in gains), 0],
        [[*map(float, row), 0] for row in rows],
        list(map(float, limits)),
        bounds=[*((0, bound and float(bound)) for bound in bounds), (0, 0)],
    )
    return -found.fun if found.status == 0 else float("inf")


def everybody(case):
    return case.buyers


def with_a_budget(case):
    return [buyer for buyer in case.buyers if case.budgets[buyer]]


def owners(case):
    return [buyer for buyer in case.buyers if case.owned[buyer]]


def best_bundles(who, case, less_payment=False):
    for buyer in who(case):
        offers, paid = case.offers([buyer]), case.cost(case.bundles[buyer])
        prices = [case.prices[good] for _, good, _, _ in offers]
        gains = [offer[2] - less_payment * price for offer, price in zip(offers, prices, strict=True)]
        best = most(gains, [prices], [case.budgets[buyer]], [offer[3] for offer in offers])
        if paid > case.budgets[buyer] or case.utility(buyer) - less_payment * paid < best - ROUNDING:
            return False
    return True


def can_be_helped(case, group, supplies, helped):
    """Whether a division of the supplies harms none of the group, and gives more to all that are `helped`."""
    offers = case.offers(group)
    rows = [[*(-value * (b == buyer) for b, _, value, _ in offers), buyer in helped] for buyer in group]
    rows += [[*(g == good for _, g, _, _ in offers), 0] for good in case.goods]
    limits = [-case.utility(buyer) for buyer in group] + [supplies.get(good, 0) for good in case.goods]
    gain = most([0] * len(offers) + [1], rows, limits, [*(offer[3] for offer in offers), 1])
    return ROUNDING < gain < float("inf")


def no_waste(who, case):
    return not any(can_be_helped(case, case.buyers, case.supplies, [buyer]) for buyer in who(case))


def no_group_does_better(case):
    groups = (group for size in range(len(case.buyers)) for group in combinations(case.buyers, size + 1))
    return not any(
        can_be_helped(
            case, group, {g: sum(case.owned[b].get(g, 0) for b in group) for g in case.goods}, group
        )
        for group in groups
    )


def with_a_unit(case, bundle, change):
    """The bundle itself, and each that has a unit more or less."""
    changed = ({**bundle, good: bundle.get(good, 0) + change} for good in case.goods)
    return [bundle, *(b for b in changed if all(0 <= b[good] <= case.supplies[good] for good in b))]


def no_envy(scaled, added, taken, case):
    weights = case.budgets if scaled else dict.fromkeys(case.buyers, 1)
    return all(
        max(case.worth(buyer, own) for own in with_a_unit(case, case.bundles[buyer], added)) * weights[other]
        >= min(case.worth(buyer, b) for b in with_a_unit(case, case.bundles[other], -taken)) * weights[buyer]
        for buyer, other in permutations(case.buyers, 2)
    )


def shares(scaled, case):
    weights = case.budgets if scaled else dict.fromkeys(case.buyers, 1)
    return all(
        case.utility(buyer) >= case.worth(buyer, case.supplies) * Fraction(weight, sum(weights.values()))
        for buyer, weight in weights.items()
    )


def pays_within_bids(case):
    return all(
        case.cost(bundle) <= case.budgets[buyer]
        and all(
            # The last sliver of an amount is on its worst segment.
            case.worth(buyer, {good: units}) - case.worth(buyer, {good: units - units / 10**6})
            >= case.prices[good] * units / 10**6
            for good, units in bundle.items()
        )
        for buyer, bundle in case.bundles.items()
    )


def within_an_item(case):
    return all(
        min(case.worth(buyer, less) for less in with_a_unit(case, case.bundles[buyer], -1))
        <= utility
        <= max(case.worth(buyer, more) for more in with_a_unit(case, case.bundles[buyer], 1))
        for buyer, utility in solve(case.market).utilities.items()
    )


def within_caps(case):
    return all(
        None in (caps := [cap for _, cap in case.segments(buyer, good)]) or units <= sum(caps)
        for buyer, bundle in case.bundles.items()
        for good, units in bundle.items()
    )


def is_the_mean(case):
    outcomes = case.result.outcomes
    return solve(case.market).utilities == {buyer: case.utility(buyer) for buyer in case.buyers} and all(
        sum(chance * outcome.allocation[buyer].get(good, 0) for chance, outcome in outcomes)
        == case.bundles[buyer].get(good, 0)
        for buyer in case.buyers
        for good in case.goods
    )


def only_useless_units_are_left(case, count):
    left = {good: case.supplies[good] - case.sold(good) for good in case.goods}
    return sum(left.values()) == count and all(
        case.worth(buyer, {good: case.bundles[buyer].get(good, 0) + left[good] for good in left})
        == case.utility(buyer)
        for buyer in with_a_budget(case)
    )


# Some sentences only warn of what can happen. One example shows that, whatever the market at hand.
@cache
def rates_can_leave_envy():
    market = Market([[[[9, 1], [1, None]]], [1]], supplies=12, model="price-discrimination")
    return not no_envy(False, 0, 0, Case(solve(market))) and not no_envy(False, 1, 1, Case(assign(market)))


@cache
def caps_can_prevent_a_swap():
    capped = [[2, Fraction(1, 2)]]
    market = Market([[capped, 1], [1, capped]], model="spending-constraint")
    return max(solve(market).utilities.values()) < 2  # which each has of their better good alone


@cache
def an_outcome_can_fail_ef1():
    outcomes = lottery(Market([[1, 2], [1, 3]])).outcomes
    return not all(no_envy(False, 0, 1, Case(outcome)) for _, outcome in outcomes)


@cache
def a_limit_can_leave_no_prices():
    """Prices prove Pareto optimality, and with one item each an unwanted one must change hands."""
    market = Market([[1, 1], [0, 0]])
    limited = ([[1, 0], [0, 1]], [[0, 1], [1, 0]], [[1, 0], [0, 0]], [[0, 1], [0, 0]])
    is_offered = Market([[1, 1], [0, 0]], limits={"at_most": 1}) != market
    return is_offered and all(audit(market, allocation).prices is None for allocation in limited)


MEANINGS = {
    "Nobody has a budget, so nobody gets anything.": lambda case: (
        not any([*case.budgets.values(), *case.bundles.values()])
    ),
    "Every good that has a price above 0 is sold out.": lambda case: all(
        case.sold(good) == case.supplies[good] for good in case.goods if case.prices[good]
    ),
    "Units stay unsold only where the price is down to the reserve.": lambda case: all(
        case.sold(good) == case.supplies[good] or case.prices[good] == case.market.reserves[good]
        for good in case.goods
    ),
    "Nobody pays more than their budget, or more for a unit than they bid.": pays_within_bids,
    "By their own values, nobody is worse off than with what they brought.": lambda case: all(
        case.utility(buyer) >= case.worth(buyer, case.owned[buyer]) for buyer in case.buyers
    ),
    "No group could do better for all its members by trading only among themselves.": no_group_does_better,
    "Each buyer's bundle is worth as much as if goods could be cut, give or take one item.": within_an_item,
    "Nobody gets more of a good than their cap.": within_caps,
    "Each buyer gets exactly their bundle of the equilibrium.": is_the_mean,
    "A buyer with no budget has no claim, and gets nothing.": lambda case: all(
        case.budgets[buyer] or not case.bundles[buyer] for buyer in case.buyers
    ),
    "Units that no buyer with a budget has a use for stay unassigned: N in all.": only_useless_units_are_left,
    "Caps on spending can stand in the way of a swap that would suit both sides.": lambda _: (
        caps_can_prevent_a_swap()
    ),
    "Buyers may pay different rates, so one may envy another.": lambda _: rates_can_leave_envy(),
    "Under price discrimination, one buyer may envy another by more than an item.": lambda _: (
        rates_can_leave_envy()
    ),
    "In a lottery's outcome, taking one item away may not be enough to end envy.": lambda _: (
        an_outcome_can_fail_ef1()
    ),
    "A limit on a buyer's total number of items is not offered together with these guarantees, which prices "
    "could then no longer prove. --at-most sets such a limit, with other guarantees.": lambda _: (
        a_limit_can_leave_no_prices()
    ),
}
for scaled, share in ((False, "an equal share"), (True, "their budget's share")):
    sentence = f"By their own values, each buyer gets at least {share} of what having everything is worth."
    MEANINGS[sentence] = partial(shares, scaled)
for scaled, scaling in ((False, ""), (True, ", scaled to their own budget,")):
    for added, taken, once in (
        (0, 0, ""),
        (0, 1, ", once one item is taken out of the other's"),
        (1, 1, ", once one item is added to theirs and one taken out of the other's"),
    ):
        sentence = f"Nobody prefers another's bundle{scaling} to their own{once}."
        MEANINGS[sentence] = partial(no_envy, scaled, added, taken)
for who, whom in ((everybody, "anybody"), (with_a_budget, "a buyer with a budget")):
    for within in ("", " within the caps"):
        sentence = (
            f"No other division{within}, even one that cuts goods, helps {whom} without harming another."
        )
        MEANINGS[sentence] = partial(no_waste, who)
for who, subject in ((everybody, "Everybody"), (with_a_budget, "Every buyer with a budget")):
    pays = f"{subject} pays the same prices, and"
    MEANINGS[f"{pays} gets the best bundle that their budget and caps allow at them."] = partial(
        best_bundles, who
    )
    MEANINGS[f"{pays} at them no bundle within their budget and caps gains them more."] = partial(
        best_bundles, who, less_payment=True
    )
for who, subject in ((everybody, "Everybody"), (owners, "Every buyer who owns something")):
    sentence = (
        f"{subject} sells what they own, and buys the best bundle that this pays for, at the same prices."
    )
    MEANINGS[sentence] = partial(best_bundles, who)


@cache
def statements():
    """Each sentence that is said on some market with idle parties, and the result of which it is said."""
    markets = [random_market(random.Random(seed), kind) for kind in KINDS for seed in range(20)]
    markets += [Market([[1, 0], [1, 1]], budgets, model=model) for budgets in (0, [1, 0]) for model in MODELS]
    markets += [Market([[1, 0], [1, 1]], endowments=[[1, 1], [0, 0]]), Market([[1, 2], [1, 3]])]
    found = []
    for market in markets:
        try:
            found += [(sentence, solve(market)) for sentence in guarantees(unwrap(market))]
        except NoEquilibrium:
            continue
        if market.model in ("linear", "price-discrimination") and market.endowments is None:
            for result in (assign(market), lottery(market), lottery(market).draw(1)):
                said = [*result.guarantees, *wording.caveats(result._solution)]
                found += [(sentence, result) for sentence in said]
    return found


def claims(sentence, result):
    """The sentence without its scope, with each case that it is then about."""
    scope, rest = re.fullmatch("(On average, |In every outcome, |)(.*)", sentence).groups()
    if scope == "On average, ":
        cases = [Case(result, result.mean)]
    elif hasattr(result, "outcomes"):
        cases = [Case(outcome) for _, outcome in result.outcomes]
    else:
        cases = [Case(result)]
    return [(rest[0].upper() + rest[1:], case) for case in cases]


def test_every_sentence_is_true_and_every_meaning_is_used():
    used = set()
    for statement in statements():
        for sentence, case in claims(*statement):
            numbers = map(int, re.findall(r"(?<=: )\d+", sentence))
            sentence = re.sub(r"(?<=: )\d+", "N", sentence)
            assert MEANINGS[sentence](case, *numbers), (sentence, case.market)
            used.add(sentence)
    assert used == set(MEANINGS)


@pytest.mark.parametrize("module", [equilibrium_wording, wording])
def test_the_markets_draw_out_every_phrase_of_the_source(module):
    """So a new sentence needs a meaning, even if it is said only of rare markets."""
    said = " ".join({sentence for sentence, _ in statements()})
    phrases = []
    for part in ast.parse(inspect.getsource(module)).body:
        if not re.match("_SENTENCES", ast.unparse(part)):
            docstrings = [node.value for node in ast.walk(part) if isinstance(node, ast.Expr)]
            constants = (node for node in ast.walk(part) if isinstance(node, ast.Constant))
            phrases += [
                node.value for node in constants if type(node.value) is str and node not in docstrings
            ]
    assert len(phrases) > 10
    assert [phrase for phrase in phrases if phrase not in said] == []


def test_every_model_has_its_sentences():
    assert set(MODELS) <= set(KINDS) == set(_SENTENCES)


def test_opinions():
    market = unwrap(Market({"ann": [1, 2], "bo": [1, 3]}))
    header, rows = opinions(market, exact_solution(market).holdings)
    assert header[1:] == ["ann", "bo"]
    assert [list(map(str, row)) for row in rows] == [["ann", "3/2", "3/2"], ["bo", "7/4", "9/4"]]
    for other in (Market([[1]] * 9), Market([[1]] * 2, model="spending-constraint")):
        assert opinions(unwrap(other), []) is None
