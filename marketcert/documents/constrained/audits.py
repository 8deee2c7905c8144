"""An audit under limits: its witnesses, and its document."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from flint import fmpq

from marketcert.documents.constrained import people
from marketcert.documents.guarantees import is_weighted
from marketcert.documents.items.audits import MEANINGS, audit_document
from marketcert.documents.items.witnesses import shortfall_witness
from marketcert.language.phrases import counted
from marketcert.mappings import FrozenDict, by_pair
from marketcert.render.document import Document, Section
from verify.constrained.division import Division
from verify.constrained.findings import LimitedFindings
from verify.constrained.market import LimitedMarket
from verify.fairness.findings import PARETO
from verify.numbers.rational import ZERO, public, show

_MEANINGS = MEANINGS | {
    "envy-free": "nobody prefers what they could hold of another's bundle",
    "proportional": "everybody has their share of the most that they could hold",
    PARETO: "no other division within the limits, even a fractional one, helps somebody and harms nobody",
}
_MOST_TRADES_TOLD = 6

# The giver, the taker, the good and its units. None is the unassigned stock.
Trade = tuple[int | None, int | None, int, fmpq]


def limited_audit_document(findings: LimitedFindings) -> Document:
    market, provisos = findings.market, []
    if not findings.infeasibility:
        provisos.append(
            "A buyer counts only the best part of a bundle that they could hold within their limits."
        )
        if is_weighted(market):
            provisos.append("Bundles and shares are weighted by the budgets.")
        if not all(market.budgets):
            provisos.append("A buyer with no budget has no claim, and what they gain or lose is not counted.")
    sections = [Section("Loads", lambda: [people.loads(findings.division)])]
    return audit_document(findings, _MEANINGS, witnesses_of(findings), provisos, sections)


def witnesses_of(findings: LimitedFindings) -> dict[str, FrozenDict[Any]]:
    if findings.infeasibility:
        return {}
    division: Any = findings.division  # of which the wording needs only the market's names and budgets
    witnesses = {name: shortfall_witness(division, short) for name, short in findings.shortfalls.items()}
    if findings.better is not None:
        witnesses[PARETO] = improvement_witness(findings.division, findings.better)
    return witnesses


def improvement_witness(division: Division, better: Division) -> FrozenDict[Any]:
    market, trades = division.market, list(_trades(division, better))
    buyers, goods = market.buyers, market.goods
    gains = {buyer: better.utilities[buyer] - division.utilities[buyer] for buyer in market.claimants}
    winner = max(gains, key=gains.__getitem__)
    outcome = f"{buyers.label(winner)} gains {show(gains[winner])}"
    if others := sum(map(bool, gains.values())) - 1:
        outcome += f", there is a gain for {counted(others, 'other')}"
    nobody = "nobody" if all(market.budgets) else "nobody with a budget"
    if len(trades) > _MOST_TRADES_TOLD:
        steps = f"after {len(trades):,} trades, which the audit's JSON lists,"
    else:
        steps = f"if {', and '.join(_told(market, trade) for trade in trades)}, then"
    listed = (
        FrozenDict(
            giver=None if giver is None else buyers[giver],
            taker=None if taker is None else buyers[taker],
            good=goods[good],
            units=public(units),
        )
        for giver, taker, good, units in trades
    )
    cells = ((buyer, *held) for buyer, amounts in enumerate(better.amounts) for held in amounts.items())
    return FrozenDict(
        trades=tuple(listed),
        allocation=by_pair(buyers, goods, cells),
        buyer=buyers[winner],
        gain=public(gains[winner]),
        text=f"{steps} {outcome} and {nobody} loses",
    )


def _trades(division: Division, better: Division) -> Iterator[Trade]:
    changes: dict[int, dict[int | None, fmpq]] = defaultdict(dict)
    for buyer, (old, new) in enumerate(zip(division.amounts, better.amounts, strict=True)):
        for good in old | new:
            changes[good][buyer] = new.get(good, ZERO) - old.get(good, ZERO)
    for good, change in sorted(changes.items()):
        change[None] = -sum(change.values(), ZERO)
        takers = [taker for taker in change if change[taker] > 0]
        for giver in change:
            while change[giver] < 0:
                units = min(-change[giver], change[takers[-1]])
                yield giver, takers[-1], good, units
                change[giver] += units
                change[takers[-1]] -= units
                if not change[takers[-1]]:
                    takers.pop()


def _told(market: LimitedMarket, trade: Trade) -> str:
    giver, taker, good, units = trade
    what = f"{show(units)} of {market.goods.label(good)}"
    if giver is None:
        assert taker is not None
        return f"{market.buyers.label(taker)} takes the unassigned {what}"
    if taker is None:
        return f"{market.buyers.label(giver)} gives up {what}"
    return f"{market.buyers.label(giver)} gives {what} to {market.buyers.label(taker)}"
