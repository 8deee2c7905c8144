"""An accepted assignment or lottery under limits, as a document and as a certificate."""

from typing import Any

from marketcert.documents.constrained import people
from marketcert.documents.constrained.certificate import certificate_object
from marketcert.documents.constrained.welfare import welfare_sentences
from marketcert.documents.description import Description
from marketcert.documents.guarantees import is_weighted
from marketcert.documents.items import tables
from marketcert.documents.items.description import items_document, who_gets_what
from marketcert.language.phrases import continued, counted
from marketcert.render.document import Document, Section, View
from verify.constrained.certificate import Assigned, WithinLimits
from verify.fairness.findings import PARETO
from verify.gate import ListedLottery


class LimitedDescription(Description):
    def __init__(self, solution: WithinLimits) -> None:
        self.solution = solution

    def document(self, view: View) -> Document:
        solution, division = self.solution, self.solution.division
        sections = [
            Section("Summary", lambda: _summary(solution, view), speaks_for_itself=True),
            *who_gets_what(solution, tables.Nouns()),
        ]
        if not isinstance(solution, ListedLottery):
            sections += [
                Section("Who has each good", lambda: [people.holders(division)]),
                Section("Loads", lambda: [people.loads(division)]),
                Section("Who got less than they wanted", lambda: people.got_less(division)),
            ]
        return items_document(solution, sections, _promises(solution), _caveats(solution))

    def certificate_object(self) -> dict[str, Any]:
        return certificate_object(self.solution)


def _summary(solution: WithinLimits, view: View) -> list[str]:
    market = solution.market
    sentences = [*tables.totals(solution), *welfare_sentences(solution, view.digits)]
    if unvaluing := sum(not values for values in market.values):
        sentences.append(f"{counted(unvaluing, 'buyer')} asked for nothing that they may hold.")
    if idle := len(market.claimants) - len(solution.counted):
        sentences.append(
            f"The limits leave no way to give {counted(idle, 'buyer')} anything that they value."
        )
    return sentences


def _promises(solution: WithinLimits) -> list[str]:
    market, held = solution.market, solution.properties
    sentences = ["Every limit is kept."]
    if PARETO in held:
        who = "anybody" if all(market.budgets) else "a buyer with a budget"
        sentences.append(
            f"No other division within the limits, even one that cuts goods, helps {who} "
            "without harming another."
        )
    if isinstance(solution, ListedLottery):
        return [f"In every outcome, {continued(text)}" for text in sentences]
    scaled = ", scaled to their own budget," if is_weighted(market) else ""
    no_envy = f"Nobody prefers what they could hold of another's bundle{scaled} to their own"
    if "envy-free" in held:
        sentences.append(f"{no_envy}.")
    elif "ef1" in held:
        sentences.append(f"{no_envy}, once one item is taken out of the other's.")
    return [*sentences, f"Properties, as an audit names them: {', '.join(held) or 'none'}."]


def _caveats(solution: WithinLimits) -> list[str]:
    sentences = []
    if PARETO not in solution.properties:
        sentences.append(
            "Pareto optimality is not proved: groups overlap, and a division in shares does better."
        )
    if isinstance(solution, Assigned) and "ef1" not in solution.properties:
        sentences.append(
            "No assignment was found in which taking one item away ends all envy. Under limits there may be "
            "none. An audit says who envies whom."
        )
    elif "ef1" not in solution.properties:
        sentences.append("In a lottery's outcome, taking one item away may not be enough to end envy.")
    if not all(solution.market.budgets):
        sentences.append("A buyer with no budget has no claim, and gets only what the limits force on them.")
    return [*sentences, "This is not a market equilibrium. The certificate's prices are only a proof."]
