"""Check a marketcert certificate, with nothing but Python's standard library.

    python -I checker.py CERTIFICATE

A certificate is a JSON file that holds a market, prices, an allocation and utilities. They are right if

  1. no good is oversold or priced below its reserve, and every good priced above its reserve sells out;
  2. every buyer holds a best bundle at these prices, whose worth is the stated utility.

A reserve is 0 unless the market says otherwise. A buyer's utility for a good is a list of segments, best
first, each with a value per unit and perhaps a cap. The model says what a cap limits, and what is best:

    linear                  no caps         the most utility within the budget
    spending-constraint     caps on money   the same
    piecewise-linear        caps on units   the same
    quasi-linear            caps on money   the most utility less cost, within the budget
    price-discrimination    caps on units   what a middleman sells at the buyer's best rate

Under the model chores the values are costs, and every chore must be done. Each buyer earns just their budget,
at the least cost, from chores that are not forbidden to them. A chore that costs one of them nothing has the
price 0. If that is so of all chores, nobody earns anything.

If the market has endowments, a buyer's budget is their worth at the prices. Goods without supply take no
part, nor do buyers without a budget or an endowment.

The exit status is 0 if the certificate is right and 1 if it is wrong. It is 2 for anything else: a file that
cannot be read, an approximation, powers of alpha, the compact format or whole items.

Part 1 is the mathematics, and part 2 reads the file. All arithmetic is exact.
"""

import gzip
import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

CAPS_ON_MONEY = ("spending-constraint", "quasi-linear")
MODELS = ("linear", *CAPS_ON_MONEY, "piecewise-linear", "price-discrimination")  # of goods
ZERO = Fraction(0)

Numbers = dict[str, Fraction]  # by the name of a buyer or of a good
Table = dict[str, Numbers]  # by buyer, and then by good


class Segment(NamedTuple):
    good: str
    value: Fraction  # positive, but a chore's cost may be 0. A forbidden chore has no segment.
    cap: Fraction | None  # positive, or None for no cap


class Market(NamedTuple):
    model: str
    segments: dict[str, list[Segment]]  # each buyer's that take part, best first within a good
    supplies: Numbers
    reserves: Numbers
    budgets: Numbers  # empty if there are endowments
    endowments: Table


class Wrong(Exception):
    """The certificate was read, and what it claims is false."""


def confirm(holds: object, fault: str) -> None:
    if not holds:
        raise Wrong(fault)


# Part 1: the definition of an equilibrium.


def check(market: Market, prices: Numbers, allocation: Table, utilities: Numbers) -> None:
    sold: Numbers = defaultdict(Fraction)
    for buyer, bundle in allocation.items():
        for good, units in bundle.items():
            confirm(units >= 0, f"buyer {buyer!a} holds a negative amount of good {good!a}")
            sold[good] += units

    for good, supply in market.supplies.items():
        confirm(sold[good] <= supply, f"good {good!a} is oversold")
        if supply == 0:
            confirm(good not in prices, f"good {good!a} has a price but no supply")
            continue
        confirm(good in prices, f"good {good!a} has no price")
        price, reserve = prices[good], market.reserves.get(good, ZERO)
        confirm(price >= reserve, f"the price of good {good!a} is negative, or below its reserve")
        if market.model == "chores":
            confirm(sold[good] == supply, f"chore {good!a} is not all done")
        confirm(price == reserve or sold[good] == supply, f"good {good!a} should sell out, or cost less")

    for buyer, segments in market.segments.items():
        owned = market.endowments.get(buyer, {}).items()
        budget = market.budgets.get(buyer, ZERO) + sum(units * prices[good] for good, units in owned if units)
        try:
            if market.model == "chores":
                worth = check_chores(segments, budget, prices, allocation.get(buyer, {}))
            else:
                worth = check_bundle(market.model, segments, budget, prices, allocation.get(buyer, {}))
            confirm(utilities.get(buyer) == worth, "the utility is missing, or is not the bundle's worth")
        except Wrong as fault:
            raise Wrong(f"buyer {buyer!a}: {fault}") from None


class Offer(NamedTuple):
    """A segment at its good's price."""

    value: Fraction
    price: Fraction
    room: Fraction | None  # the most units that it holds, or None for no limit
    held: Fraction


def check_bundle(
    model: str, segments: list[Segment], budget: Fraction, prices: Numbers, bundle: Numbers
) -> Fraction:
    """Confirm that the bundle is a best one, and return its worth."""
    offers, left = [], defaultdict(Fraction, bundle)
    for good, value, cap in segments:  # an amount fills its good's segments best first
        price = prices[good]
        endless = price == 0 and (cap is None or model in CAPS_ON_MONEY)
        confirm(not endless, f"good {good!a} is free and wanted without limit, so no bundle is best")
        room = cap / price if cap is not None and model in CAPS_ON_MONEY else cap
        held = left[good] if room is None else min(left[good], room)
        left[good] -= held
        offers.append(Offer(value, price, room, held))
    for good, units in left.items():
        confirm(units == 0, f"some of good {good!a} is past the caps, or of no use to the buyer")

    worth = sum((offer.value * offer.held for offer in offers), ZERO)
    cost = sum((offer.price * offer.held for offer in offers), ZERO)
    if model == "price-discrimination":
        check_rate(offers, budget, worth)
        return worth
    confirm(cost <= budget, "the bundle costs more than the budget")
    if model == "quasi-linear":
        bargains = [o._replace(value=o.value - o.price) for o in offers if o.value > o.price]
        confirm(worth - cost == most_value(bargains, budget), "another bundle gives more utility less cost")
    else:
        confirm(worth == most_value(offers, budget), "another bundle gives more utility")
    return worth


def most_value(offers: list[Offer], money: Fraction) -> Fraction:
    """The fractional knapsack: spend the money on the offers, lowest price per unit of value first."""
    total = ZERO
    for value, price, room, _ in sorted(offers, key=lambda offer: offer.price / offer.value):
        limits = ([] if room is None else [room]) + ([] if price == 0 else [money / price])
        units = min(limits)
        total += value * units
        money -= price * units
    return total


def check_rate(offers: list[Offer], budget: Fraction, worth: Fraction) -> None:
    """Under price discrimination the buyer names a rate, and pays value / rate for each unit.

    Only the rate worth / budget makes this bundle cost the budget. The middleman must then sell all that
    profits him, and nothing at a loss. That also makes it the highest rate that spends the budget: a higher
    one reaches only segments that are full already, and pays less for them.
    """
    confirm(worth > 0 or not offers, "the budget is not spent")
    for value, price, room, held in offers:
        paid = value * budget / worth
        confirm(paid >= price or held == 0, "the middleman sells at a loss")
        confirm(paid <= price or held == room, "the middleman would sell more")


def check_chores(segments: list[Segment], budget: Fraction, prices: Numbers, bundle: Numbers) -> Fraction:
    """Confirm that the bundle earns the budget at the least cost, and return that cost."""
    costs = {chore: cost for chore, cost, _ in segments}
    for chore, units in bundle.items():
        confirm(units == 0 or chore in costs, f"chore {chore!a} is forbidden, or the person has no budget")
    for chore, cost in costs.items():
        confirm(cost > 0 or prices[chore] == 0, f"chore {chore!a} costs nothing, yet has a price")
    done = [(chore, units) for chore, units in bundle.items() if units]
    earned = sum((prices[chore] * units for chore, units in done), ZERO)
    borne = sum((costs[chore] * units for chore, units in done), ZERO)
    confirm(earned == budget or not any(prices.values()), "the earnings are not the budget")
    cheapest = min((cost / prices[chore] for chore, cost in costs.items() if prices[chore]), default=ZERO)
    confirm(borne == earned * cheapest, "the same earnings could be had at less cost")
    return borne


# Part 2: reading. Whatever is unclear is refused, and nothing has a default.

FRACTION = re.compile(r"([+-]?)([0-9]+) ?/ ?([0-9]+)")
DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?")
MOST_DIGITS, MOST_EXPONENT, MOST_NESTING = 10_000_000, 100_000, 32


def expect(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def integer(digits: str) -> int:
    """In halves, because `int` refuses more than a few thousand digits."""
    half = len(digits) // 2
    return int(digits or 0) if half < 300 else integer(digits[:-half]) * 10**half + integer(digits[-half:])


def number(given: Any, place: str) -> Fraction:
    expect(type(given) in (int, str), f"{place}: a number is needed")
    text = str(given).strip()
    expect(len(text) <= MOST_DIGITS, f"{place}: a number has more than {MOST_DIGITS:,} digits")
    if match := FRACTION.fullmatch(text):
        sign, top, bottom = match.groups()
        expect(bottom.strip("0"), f"{place}: a number divides by zero")
        size = Fraction(integer(top), integer(bottom))
    elif match := DECIMAL.fullmatch(text):
        sign, whole, decimals, direction, digits = match.groups("")
        exponent = integer(digits.lstrip("0")[:12])
        expect(exponent <= MOST_EXPONENT, f"{place}: an exponent is larger than {MOST_EXPONENT:,}")
        shift = (-exponent if direction == "-" else exponent) - len(decimals)
        size = integer(whole + decimals) * Fraction(10) ** shift
    else:
        raise ValueError(f"{place}: {text[:40]!a} is not a number")
    return -size if sign == "-" else size


def not_negative(given: Any, place: str) -> Fraction:
    size = number(given, place)
    expect(size >= 0, f"{place}: a number is negative")
    return size


def by_name(given: Any, names: dict[str, Any] | None, place: str) -> dict[str, Any]:
    """An object with some of these names, or a list with an entry for each. With None, any names will do."""
    if isinstance(given, list):
        expect(names is None or len(given) == len(names), f"{place}: the list has the wrong length")
        return dict(zip(map(str, range(len(given))) if names is None else names, given, strict=True))
    expect(isinstance(given, dict), f"{place}: an object or a list is needed")
    for name in given:
        expect(names is None or name in names, f"{place}: the name {name!a} is unknown")
    return dict(given)


def for_each(given: Any, names: dict[str, Any], key: str) -> Numbers:
    entries = by_name(given, names, key)
    expect(len(entries) == len(names), f"{key}: some are missing")
    return {name: not_negative(entries[name], f"{key}, {name!a}") for name in names}


def for_some(given: Any, names: dict[str, Any], key: str) -> Numbers:
    entries = by_name(given, names, key).items()
    return {name: number(entry, f"{key}, {name!a}") for name, entry in entries if entry is not None}


def table(given: Any, buyers: dict[str, Any], goods: dict[str, Any], key: str) -> Table:
    rows: Table = {}
    for buyer, row in by_name(given, buyers, key).items():
        cells = by_name(row, goods, f"{key}, {buyer!a}").items()
        rows[buyer] = {good: number(cell, f"{key}, {buyer!a}, {good!a}") for good, cell in cells}
    return rows


def read_cell(cell: Any, good: str, model: str, place: str) -> list[Segment]:
    """A cell is null, a value, or a list of [value, cap]."""
    listed: list[Segment] = []
    for pair in [] if cell is None else cell if isinstance(cell, list) else [[cell, None]]:
        expect(isinstance(pair, list) and len(pair) == 2, f"{place}: a segment is [value, cap]")
        cap = None if pair[1] is None else not_negative(pair[1], place)
        expect(model != "linear" or (cap is None and not listed), f"{place}: a linear market has one value")
        listed.append(Segment(good, not_negative(pair[0], place), cap))
    listed = [segment for segment in listed if segment.cap != 0]
    for earlier, later in pairwise(listed):
        expect(earlier.cap is not None or later.value == 0, f"{place}: a segment follows an uncapped one")
        expect(earlier.value >= later.value, f"{place}: the value rises")
    return [segment for segment in listed if segment.value > 0]


def read_costs(cells: dict[str, dict[str, Any]], chores: dict[str, Any], limits: Any) -> Table:
    """Each allowed pair's cost. A table with no positive number is read without its signs."""
    limits = {} if limits is None else limits
    expect_keys(limits, [], ["forbidden"], "limits")
    forbidden = {} if limits.get("forbidden") is None else limits["forbidden"]
    expect(isinstance(forbidden, dict), "forbidden: an object is needed")
    for person, listed in by_name(forbidden, cells, "forbidden").items():
        known = isinstance(listed, list) and all(str(chore) in chores for chore in listed)
        expect(known, f"forbidden, {person!a}: a list of chores is needed")
    costs: Table = {}
    for person, row in cells.items():
        barred = set(map(str, forbidden.get(person, [])))
        allowed = [chore for chore in chores if chore not in barred]
        costs[person] = {chore: number(row.get(chore), f"values, {person!a}, {chore!a}") for chore in allowed}
    signs = {cost > 0 for row in costs.values() for cost in row.values() if cost}
    expect(len(signs) < 2, "values: goods and chores are mixed")
    return {person: {chore: abs(cost) for chore, cost in row.items()} for person, row in costs.items()}


def read_market(given: Any) -> Market:
    is_chores = isinstance(given, dict) and given.get("model") == "chores"
    terms = ["limits"] if is_chores else ["reserves", "endowments"]
    expect_keys(given, ["model", "values"], ["budgets", "supplies", *terms], "the market")
    model, stated = given["model"], {key for key, part in given.items() if part is not None} - {"limits"}
    expect(is_chores or model in MODELS, f"the model must be one of {', '.join(MODELS)} or chores")
    exchange = "endowments" in stated and model in ("linear", "piecewise-linear")
    sizes = ["budgets", "supplies", "reserves"] if model == "quasi-linear" else ["budgets", "supplies"]
    keys = ["endowments"] if exchange else sizes
    expect(stated == {"model", "values", *keys}, f"this market needs just values, {', '.join(keys)}")

    # Goods are numbered if any row is a list. Otherwise they stand in the order in which they first appear.
    rows = by_name(given["values"], None, "values")
    naming = [row for row in rows.values() if isinstance(row, list)][:1] or rows.values()
    goods = dict.fromkeys(good for row in naming for good in by_name(row, None, "values"))
    cells = {buyer: by_name(row, goods, f"values, {buyer!a}") for buyer, row in rows.items()}
    if isinstance(given.get("supplies"), dict) and not is_chores:  # they may add goods that nobody values
        goods |= given["supplies"]
    expect(rows and goods, "the market is empty")

    if exchange:
        endowments, budgets = table(given["endowments"], rows, goods, "endowments"), {}
        supplies = dict.fromkeys(goods, ZERO)
        for buyer, owned in endowments.items():
            for good, units in owned.items():
                expect(units >= 0, f"endowments, {buyer!a}, {good!a}: a number is negative")
                supplies[good] += units
        expect(any(supplies.values()), "endowments: nobody owns anything")
    else:
        endowments, budgets = {}, for_each(given["budgets"], rows, "budgets")
        supplies = for_each(given["supplies"], goods, "supplies")
    reserves = for_each(given["reserves"], goods, "reserves") if "reserves" in keys else {}

    segments, costs = {}, read_costs(cells, goods, given.get("limits")) if is_chores else {}
    for buyer, row in cells.items():
        if is_chores:
            read = [[Segment(chore, cost, None)] for chore, cost in costs[buyer].items()]
        else:
            read = [
                read_cell(cell, good, model, f"values, {buyer!a}, {good!a}") for good, cell in row.items()
            ]
        owns = any(endowments.get(buyer, {}).values())
        takes_part = owns or budgets.get(buyer)
        segments[buyer] = [each for cell in read for each in cell if takes_part and supplies[each.good]]
        insatiable = any(segment.cap is None for segment in segments[buyer])
        expect(insatiable or not owns, f"buyer {buyer!a} owns something, so needs a value without a cap")
    return Market(model, segments, supplies, reserves, budgets, endowments)


def expect_keys(given: Any, required: list[str], optional: list[str], what: str) -> None:
    expect(isinstance(given, dict), f"{what} must be an object")
    for key in given:
        expect(key in required + optional, f"{what} has the key {key!a}, which this checker does not take")
    for key in required:
        expect(key in given, f"{what} lacks the key {key!a}")


def without_repeats(members: list[tuple[str, Any]]) -> dict[str, Any]:
    """Readers disagree on which of two equal keys counts."""
    found = {}
    for key, member in members:
        expect(key not in found, f"the key {key!a} is given twice")
        found[key] = member
    return found


def nesting(part: Any) -> int:
    members: Iterable[Any] = part.values() if isinstance(part, dict) else part
    return 1 + max(map(nesting, members), default=0) if isinstance(part, dict | list) else 0


def read(content: bytes) -> tuple[Market, Numbers, Table, Numbers]:
    content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    expect(not content.startswith(b"marketcert-compact"), "this is a compact certificate; save it as JSON")
    given = json.loads(
        content.decode(json.detect_encoding(content)),
        parse_float=str,  # so that no number passes through a float
        parse_constant=str,
        parse_int=lambda digits: int(digits) if len(digits) < 100 else digits,
        object_pairs_hook=without_repeats,
    )
    expect(nesting(given) <= MOST_NESTING, f"brackets are nested more than {MOST_NESTING} deep")
    named = isinstance(given, dict) and given.get("format") == "marketcert-certificate"
    expect(named, "this is not the certificate of an equilibrium")
    keys = ["format", "version", "market", "prices", "allocation", "utilities", "stats"]
    expect_keys(given, keys, [], "the certificate")
    expect(type(given["version"]) is int and given["version"] == 1, "the version must be 1")
    expect(isinstance(given["stats"], dict), "stats must be an object")  # its content is not checked
    market = read_market(given["market"])
    buyers, goods = market.segments, market.supplies
    allocation = table(given["allocation"], buyers, goods, "allocation")
    utilities = for_some(given["utilities"], buyers, "utilities")
    return market, for_some(given["prices"], goods, "prices"), allocation, utilities


def main(arguments: list[str]) -> int:
    try:
        expect(len(arguments) == 1, "give one certificate's file, or - for standard input")
        with sys.stdin.buffer if arguments == ["-"] else open(arguments[0], "rb") as file:
            market, prices, allocation, utilities = read(file.read())
        check(market, prices, allocation, utilities)
    except Wrong as fault:
        print(f"REJECTED: {fault}")
        return 1
    except Exception as error:  # uncaught, it would give the status 1, which means wrong
        print(f"error: {str(error) or type(error).__name__}", file=sys.stderr)
        return 2
    size = f"{len(market.segments):,} x {len(market.supplies):,}"
    kind = f"{market.model} exchange" if market.endowments else market.model
    print(f"ACCEPTED: an exact equilibrium of the {size} {kind} market in the certificate")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
