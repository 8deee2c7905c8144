"""Chores through the public functions, against brute force and against the meaning of what is printed."""

import copy
import hashlib
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given, settings

from marketcert import (
    InputError,
    Market,
    NoEquilibrium,
    assign,
    audit,
    check,
    check_certificate,
    lottery,
    read_certificate,
    solve,
    solve_many,
)
from marketcert.commands.main import cli
from marketcert.standalone import checker as standalone
from marketcert.testing import assert_solver, markets, planted_markets
from tests.chores_oracle import Table, equilibria, is_equilibrium, is_feasible, properties, random_table

ROOT = Path(__file__).parents[2]
CASES = json.loads((ROOT / "tests" / "cases" / "chores.json").read_text())
PROMISED = {"prop1", "pareto-optimal"}
TOL = 1e-6


def solved_tables(count, forbidden=0.15):
    for seed in range(count):
        table = random_table(seed, forbidden * (seed % 2))
        try:
            yield table, solve(table.market())
        except NoEquilibrium:
            assert seed % 2


def random_allocation(table, draw):
    rows = [[0] * len(table.supplies) for _ in table.budgets]
    for chore, supply in enumerate(table.supplies):
        allowed = [person for person, costs in enumerate(table.costs) if costs[chore] is not None]
        parts = draw.choice([1, 1, 2])
        for _ in range(parts * supply):
            rows[draw.choice(allowed)][chore] += Fraction(1, parts)
    return {person: dict(enumerate(row)) for person, row in enumerate(rows)}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_cases(case):
    market = Market.from_dict(case["market"])
    for known in case["equilibria"]:
        for halves in (known, {"prices": known["prices"]}, {"allocation": known["allocation"]}):
            assert check(market, **halves).status == "exact"
    if case["equilibria"]:
        assert list(map(str, solve(market).prices.values())) in [
            known["prices"] for known in case["equilibria"]
        ]
    else:
        with pytest.raises(NoEquilibrium, match="no equilibrium was found") as refusal:
            solve(market)
        assert refusal.value.witness is None
    assert set(assign(market).to_dict()["properties"]) >= PROMISED


def test_solve_and_check_against_brute_force():
    for table, found in solved_tables(80):
        market, known = table.market(), equilibria(table)
        assert is_equilibrium(table, found.prices, found.allocation)
        for prices in known:
            verdict = check(market, prices)
            assert is_equilibrium(table, dict(enumerate(prices)), verdict.allocation)
        if len(known) > 1:
            between = tuple((one + other) / 2 for one, other in zip(*sorted(known)[:2], strict=True))
            assert check(market, between).ok == (between in known)


def test_none_exists_is_said_only_with_a_witness():
    nobody = Market({"ann": {(1, 2): None}}, model="chores", limits={"forbidden": {"ann": [(1, 2)]}})
    unpaid = Market({7: [1], 8: [None]}, model="chores", limits={"forbidden": {8: [0]}})
    with ThreadPoolExecutor(1) as executor:
        first, second, third = solve_many([nobody, unpaid, Market([[2]], model="chores")], executor)
    assert (first.witness.buyers, first.witness.good) == ((), (1, 2))
    assert (second.witness.buyers, second.witness.good) == ((8,), None)
    assert str(first).startswith("no equilibrium exists: nobody")
    assert third.utilities == {0: 2}


def test_the_order_of_the_table_changes_no_price_and_no_cost():
    for seed in range(60):
        table, draw = random_table(seed, 0.15 * (seed % 2), most=10, most_pairs=100), random.Random(seed)
        people, chores = (draw.sample(range(len(sizes)), len(sizes)) for sizes in table[1:])
        moved = Table(
            [[table.costs[i][j] for j in chores] for i in people],
            [table.budgets[i] for i in people],
            [table.supplies[j] for j in chores],
        )
        try:
            found = solve(table.market())
        except NoEquilibrium:
            with pytest.raises(NoEquilibrium):
                solve(moved.market())
            continue
        other = solve(moved.market())
        assert {chores[j]: price for j, price in other.prices.items()} == found.prices
        assert {people[i]: cost for i, cost in other.utilities.items()} == found.utilities


def test_whole_chores_against_their_definitions():
    for table, found in solved_tables(50):
        market = table.market()
        chances = lottery(market)
        assert chances.mean == found.allocation
        mean = sum(chance * np.array(table.dense(each.allocation)) for chance, each in chances.outcomes)
        assert mean.tolist() == table.dense(found.allocation)
        assert all(properties(table, each.allocation) >= PROMISED for _, each in chances.outcomes)
        assert chances.draw(5).allocation in [each.allocation for _, each in chances.outcomes]
        for whole in (assign(market), chances.draw(5)):
            assert is_feasible(table, table.dense(whole.allocation))
            assert set(whole.to_dict()["properties"]) == properties(table, whole.allocation) >= PROMISED
            assert check(market, whole).ok


def test_the_search_reaches_ef1_where_no_rounding_has_it():
    def has_ef1(whole):
        return "ef1" in properties(table, whole.allocation)

    table = Table([[1, 1, 1, 1, 7], [4, 1, 3, 5, 6], [7, 8, 8, 4, 9]], [1, 1, 1], [1] * 5)
    assert not any(has_ef1(outcome) for _, outcome in lottery(table.market()).outcomes)
    assert has_ef1(assign(table.market()))


def test_a_missed_ef1_is_said():
    whole = assign(Table([[1, None], [2, None], [3, 2], [3, 2]], [3, 2, 1, 3], [1, 3]).market())
    assert "ef1" not in whole.to_dict()["properties"]
    assert "No assignment was found" in str(whole)


def test_audits_against_their_definitions():
    for seed in range(150):
        table = random_table(seed, 0.15)
        if any(all(costs[j] is None for costs in table.costs) for j in range(len(table.supplies))):
            continue
        allocation = random_allocation(table, random.Random(seed))
        found = audit(table.market(), allocation)
        assert {name for name, holds in found.holds.items() if holds} == properties(table, allocation)
        if trades := found.witnesses.get("pareto-optimal", {}).get("trades"):
            before, after = table.dense(allocation), table.dense(allocation)
            for trade in trades:
                after[trade["giver"]][trade["good"]] -= trade["units"]
                after[trade["taker"]][trade["good"]] += trade["units"]
            saved = [table.cost(i, before[i]) - table.cost(i, after[i]) for i in range(len(before))]
            assert is_feasible(table, after)
            assert min(saved) == 0 < max(saved) == found.witnesses["pareto-optimal"]["gain"]


SENTENCES = {  # each by its ending, the longer first
    "own costliest item is taken away.": "ef1",
    "that has a cost is taken away.": "efx",
    "than their own.": "envy-free",
    "once their costliest item is taken away.": "prop1",
    "would cost them.": "proportional",
    "without burdening another.": "pareto-optimal",
    "very chore is done.": "feasible",
    "forbidden to them.": "feasible",
}


def test_each_guarantee_means_what_it_says():
    for table, found in solved_tables(40):
        chances, whole = lottery(table.market()), assign(table.market())
        said = [(text, found.allocation) for text in str(found).splitlines() if text.startswith("- ")]
        said += [(text, whole.allocation) for text in whole.guarantees]
        for text in chances.guarantees:
            outcomes = [outcome.allocation for _, outcome in chances.outcomes]
            said += [(text, each) for each in ([chances.mean] if text.startswith("On average") else outcomes)]
        for text, allocation in said:
            name = next(name for ending, name in SENTENCES.items() if text.endswith(ending))
            assert is_feasible(table, table.dense(allocation))
            assert name in {"feasible", *properties(table, allocation)}, text
            if name in ("proportional", "prop1") and any(None in costs for costs in table.costs):
                assert "who may do every chore" in text
            if name in ("envy-free", "ef1", "efx") and len(set(table.budgets)) > 1:
                assert "scaled" in text


def rescaled(table, draw):
    """In other units for each person's costs, each chore and the money."""
    money, *units = (Fraction(10) ** draw.randint(-9, 9) for _ in range(1 + len(table.supplies)))
    scales = [Fraction(10) ** draw.randint(-9, 9) for _ in table.budgets]
    costs = [
        [cost and cost * scale / unit for cost, unit in zip(row, units, strict=True)]
        for row, scale in zip(table.costs, scales, strict=True)
    ]
    supplies = [supply * unit for supply, unit in zip(table.supplies, units, strict=True)]
    return Table(costs, [budget * money for budget in table.budgets], supplies)


def is_in_the_wrong_hands(table, found, person, chore):
    cost, budget, price = table.costs[person][chore], table.budgets[person], found.prices[chore]
    return cost is None or not budget or cost * budget > price * found.utilities[person]


def test_a_tolerance_passes_noise_and_fails_a_chore_in_the_wrong_hands():
    moves = 0
    for seed, (plain, _) in enumerate(solved_tables(50)):
        draw, noise = random.Random(seed), np.random.default_rng(seed)
        table = rescaled(plain, draw)
        if seed % 4 == 0:  # a chore that hardly shows in anybody's earnings
            table.supplies[0] /= 10**12
        try:
            market, found = table.market(), solve(table.market())
        except NoEquilibrium:
            continue
        true, supplies = found.to_numpy(), np.array(table.supplies, dtype=float)
        prices = true.prices * noise.uniform(1 - 1e-10, 1 + 1e-10, len(supplies))
        amounts = true.allocation * noise.uniform(1 - 1e-10, 1 + 1e-10, true.allocation.shape)
        amounts += supplies * noise.uniform(-1e-12, 1e-12, amounts.shape) * (supplies > 0)
        for halves in ((prices, amounts), (prices, None), (None, amounts)):
            assert check(market, *halves, tol=TOL).ok, seed
        assert all(audit(market, amounts, tol=TOL).holds.values()), seed
        for person, chore in np.ndindex(amounts.shape):
            moved = [list(row) for row in table.dense(found.allocation)]
            for at, row in enumerate(moved):
                row[chore] = table.supplies[chore] * (at == person)
            cost = table.costs[person][chore]
            if table.supplies[chore] and is_in_the_wrong_hands(table, found, person, chore):
                moves += 1
                assert not check(market, prices, moved, tol=TOL).ok, seed
                by_name = {i: dict(enumerate(row)) for i, row in enumerate(moved)}
                is_best = cost is not None and "pareto-optimal" in properties(table, by_name)
                assert audit(market, moved, tol=TOL).holds["pareto-optimal"] == is_best, seed
    assert moves > 50


def frozen(kind):
    return json.loads((ROOT / "tests" / "verify" / "frozen" / f"chores-v1-{kind}.json").read_text())


def leaves(part, path=()):
    if isinstance(part, dict | list):
        for key, member in part.items() if isinstance(part, dict) else enumerate(part):
            yield from leaves(member, (*path, key))
    else:
        yield path, part


def altered(document, path, entry):
    part = document = copy.deepcopy(document)
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = entry
    return document


def status(document):
    try:
        return 0 if check_certificate(document).ok else 1
    except InputError:
        return 2


def standalone_status(document):
    try:
        standalone.check(*standalone.read(json.dumps(document).encode()))
    except standalone.Wrong:
        return 1
    except ValueError:
        return 2
    return 0


@pytest.mark.parametrize("kind", ["equilibrium", "assignment", "outcome", "lottery"])
def test_each_altered_field_is_rejected(kind):
    """What passes is true of another market, or is another proof of an assignment's Pareto optimality."""
    document = frozen(kind)
    market, passed = Market.from_dict(document["market"]), set()
    for path, entry in leaves(document):
        if path[0] != "stats" and entry is not None:
            is_number = str(entry)[0].isdigit()
            other = altered(document, path, str(Fraction(entry) * 5 + 1) if is_number else "other")
            if kind == "equilibrium":
                assert standalone_status(other) == status(other), path
            if status(other) == 0:
                assert path[0] != "market" or Market.from_dict(other["market"]) != market
                passed.add(path[:2])
    with_room = {("market", "budgets"), ("prices", "mop")} if kind == "assignment" else set()
    assert passed <= {("market", "values"), *with_room}


def test_both_checkers_agree():
    odd = [None, 0, 1, "-1", "1/2", "3", "x", True, {}]
    seen = set()
    for seed, (_, found) in enumerate(solved_tables(40)):
        document, draw = found.to_dict(), random.Random(seed)
        assert standalone_status(document) == status(document) == 0
        others = [altered(document, path, draw.choice(odd)) for path, _ in leaves(document)]
        pairs = [(str(i), str(j)) for i in found.market.buyers for j in found.market.goods]
        others += [altered(document, ("allocation", *pair), "1/2") for pair in pairs]
        others += [altered(document, ("market", "limits"), {"forbidden": {i: [j]}}) for i, j in pairs]
        for other in draw.sample(others, 12):
            seen.add(status(other))
            assert standalone_status(other) == status(other), other
    assert seen == {0, 1, 2}


def test_a_draw_can_be_repeated_from_the_saved_lottery():
    chances = lottery(Table([[2, 3, 6], [5, 1, 4], [4, 6, 2]], [1, 1, 1], [2, 7, 7]).market())
    for seed in range(8):
        point = Fraction(int.from_bytes(hashlib.sha256(str(seed).encode()).digest()), 2**256)
        for chance, outcome in chances.outcomes:
            if (point := point - chance) < 0:
                assert chances.draw(seed).allocation == outcome.allocation
                break


def test_results_in_every_form(tmp_path):
    market = Market.from_dict(frozen("equilibrium")["market"])
    found = solve(market)
    assert found.to_dict() | {"stats": {}} == frozen("equilibrium") | {"stats": {}}
    assert lottery(market).to_dict() == frozen("lottery")
    assert market.to_numpy().values.tolist()[0] == [1, 0, np.inf]
    assert found.to_pandas()["cost"].sum() == 6
    assert (found.revenue, found.unspent, found.surplus) == (2, {}, {})
    assert found.notes == (
        "person 'cy': no budget, so no work",
        "chore 'cat': done at no cost, so the price is 0",
    )
    for result in (
        found,
        assign(market),
        lottery(market),
        audit(market, {"ann": ["bins"]}),
        audit(market, found),
    ):
        assert pickle.loads(pickle.dumps(result)) == result
        assert not {"buyer", "good", "utility"} & set(str(result).replace("s ", " ").split())
        for extension in ("json", "csv", "xlsx", "html"):
            file = tmp_path / f"result.{extension}"
            result.save(file)
            assert file.stat().st_size
            file.unlink()
    found.save(tmp_path / "found.mcert")
    assert read_certificate(tmp_path / "found.mcert") == found


def test_saved_tables_are_read_back(tmp_path):
    rota = [str(ROOT / "examples" / "rota.csv"), "--model", "chores", "--map", "never=forbidden"]
    for writer, file, reader in (
        ("solve", "a.csv", "check"),
        ("assign", "b.csv", "audit"),
        ("assign", "c.json", "check"),
    ):
        assert CliRunner().invoke(cli, [writer, *rota, "-o", str(tmp_path / file)]).exit_code == 0
        assert CliRunner().invoke(cli, [reader, *rota, str(tmp_path / file)]).exit_code == 0


def test_prices_at_another_scale_draw_a_hint():
    verdict = check(Market([[1, 2], [2, 1]], model="chores"), [3, 3])
    assert verdict.hints[0] == "at these prices the chores pay 6 in all, but the budgets add up to 2"


def test_the_kit_catches_a_wrong_solver():
    assert_solver(solve, "chores", examples=60)
    with pytest.raises(AssertionError, match="chores"):
        assert_solver(lambda market: ([1] * len(market.goods), None), "chores")


@settings(max_examples=30)
@given(planted_markets("chores"))
def test_planted_markets(planted):
    assert check(planted.market, planted.prices, planted.allocation).status == "exact"
    costs = planted.market.segments
    for person, bundle in planted.allocation.items():
        assert (
            sum(costs[person][chore][0][0] * units for chore, units in bundle.items())
            == planted.utilities[person]
        )


@settings(max_examples=30)
@given(markets("chores", idle_parties=False))
def test_markets_without_idle_parties(market):
    assert len(solve(market).prices) == len(market.goods)
    assert solve(market).notes == ()
