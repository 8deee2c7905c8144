"""An audit as a document."""

from collections.abc import Mapping, Sequence
from typing import Any

from flint import fmpq

from marketcert.documents.guarantees import is_weighted
from marketcert.documents.items.tables import ranked_table
from marketcert.documents.items.witnesses import witnesses_of
from marketcert.documents.opinions import opinions_section
from marketcert.language.phrases import describe
from marketcert.language.user_text import UserText
from marketcert.render.document import Aside, Block, Document, Medium, Records, Section, listed_table
from verify.fairness.bundles import Division, infeasible
from verify.fairness.findings import PARETO, LinearFindings
from verify.gate import Findings
from verify.numbers.rational import show

MEANINGS = {
    "envy-free": "nobody prefers another's bundle",
    "ef1": "nobody does, once the best item is taken out of it",
    "efx": "nobody does, once any valued item is taken out of it",
    "proportional": "everybody has their share of what everything is worth to them",
    "prop1": "everybody would have it, with one more item",
    PARETO: "no other division, even a fractional one, helps somebody and harms nobody",
}
_NEARLY = fmpq(1, 1000)  # an allocation that is feasible within this most likely came from floats


def audit_document(
    findings: Findings,
    meanings: Mapping[str, str],
    witnesses: Mapping[str, Mapping[Any, Any]],
    provisos: Sequence[str],
    sections: Sequence[Section],
) -> Document:
    """For any family. Its own `sections` follow the verdicts, if the allocation is feasible."""
    tolerance, holds = findings.submission.tolerance, findings.holds
    within = f" within the tolerance {show(tolerance)}" if tolerance else ""
    reasons = {name: UserText(witness["text"]) for name, witness in witnesses.items()}
    if findings.infeasibility:
        headline = f"INFEASIBLE{within}, so nothing else is judged"
        broken = [str(violation) for violation in findings.infeasibility]
        shown = [Section("What is broken", lambda: broken, speaks_for_itself=True)]
    else:
        headline = f"Feasible{within}"
        rows = [[name, "yes" if held else "NO", meanings[name]] for name, held in holds.items()]
        verdicts = listed_table("Properties", ["property", "holds", "meaning"], range(0), rows)
        failures = [f"not {name}: {reasons[name]}" for name in holds if name in reasons]
        shown = [
            Section("Properties", lambda: [verdicts], Medium.GLANCE | Medium.PAGE, speaks_for_itself=True),
            Section("Why not", lambda: failures, speaks_for_itself=True),
            *sections,
        ]
        if tolerance:
            provisos = [*provisos, "A yes is only within the tolerance, and a NO is exact."]
    records = [[name, "yes" if held else "no", reasons.get(name)] for name, held in holds.items()]
    return Document(
        headline=headline,
        tone="wrong" if findings.infeasibility else "exact",
        status=("infeasible" if findings.infeasibility else "feasible") + within.replace("≈", "~"),
        subject=describe(findings.submission.market),
        provisos=provisos,
        sections=shown,
        records=Records("Properties", ["property", "holds", "witness"], lambda: records),
        frame=lambda: {
            "property": list(holds),
            "holds": list(holds.values()),
            "witness": [str(reasons.get(name, "")) for name in holds],
        },
    )


def linear_audit_document(findings: LinearFindings) -> Document:
    sections = [
        opinions_section(findings.market, lambda: findings.division.holdings),
        prices_section(findings, "each buyer holds only their best value for money"),
    ]
    return audit_document(findings, MEANINGS, witnesses_of(findings), _provisos(findings), sections)


def _provisos(findings: LinearFindings) -> list[str]:
    division, market = findings.division, findings.market
    if findings.infeasibility:
        is_near = not division.tolerance and not any(infeasible(Division(market, division.holdings, _NEARLY)))
        return ["Floats that are only nearly right need a tolerance."] if is_near else []
    provisos = []
    if is_weighted(market):
        provisos.append("Bundles and shares are weighted by the budgets.")
    if len(division.participants) < len(market.buyers):
        provisos.append("A buyer with no budget and no goods is left out.")
    return provisos


def prices_section(findings: Findings, condition: str) -> Section:
    """The prices that prove Pareto optimality, because the condition holds at them."""

    def blocks() -> list[Block]:
        if findings.prices is None:
            return []
        goods = findings.submission.market.goods
        pairs = zip(goods.texts, findings.prices, strict=True)
        rows = [[UserText(good), price] for good, price in pairs if price is not None]
        table = ranked_table("Prices", [goods.kind, "price"], range(1, 2), rows, "price")
        return [Aside(f"The proof of Pareto optimality: {condition}."), table]

    return Section("Prices", blocks)
