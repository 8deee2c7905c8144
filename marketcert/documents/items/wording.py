"""What each kind of result promises, and what it does not."""

from marketcert.documents.guarantees import no_envy, no_waste
from marketcert.language.phrases import continued
from verify.fairness.certificate import Chances, FairAssignment, ItemCertificate
from verify.numbers.rational import show, total

_NO_LIMITS = (
    "A limit on a buyer's total number of items is not offered together with these guarantees, which prices "
    "could then no longer prove. --at-most sets such a limit, with other guarantees."
)


def promises(certificate: ItemCertificate) -> list[str]:
    market = certificate.market
    if isinstance(certificate, FairAssignment):
        return [f"{no_envy(market)}, once one item is taken out of the other's.", no_waste(market)]
    sentences = [
        "Each buyer's bundle is worth as much as if goods could be cut, give or take one item.",
        no_waste(market),
    ]
    if FairAssignment.is_for(market):
        sentences.append(
            f"{no_envy(market)}, once one item is added to theirs and one taken out of the other's."
        )
    elif market.segments.capped.any():
        sentences.append("Nobody gets more of a good than their cap.")
    if not isinstance(certificate, Chances):
        return sentences
    on_average = ["On average, each buyer gets exactly their bundle of the equilibrium."]
    if FairAssignment.is_for(market):
        on_average.append(f"On average, {continued(no_envy(market))}.")
    return on_average + [f"In every outcome, {continued(text)}" for text in sentences]


def caveats(certificate: ItemCertificate) -> list[str]:
    market, sentences = certificate.market, []
    if not FairAssignment.is_for(market):
        sentences.append("Under price discrimination, one buyer may envy another by more than an item.")
    elif not isinstance(certificate, FairAssignment):
        sentences.append("In a lottery's outcome, taking one item away may not be enough to end envy.")
    if left := total(market.supplies) - total(market.sellable):
        sentences.append(
            f"Units that no buyer with a budget has a use for stay unassigned: {show(left)} in all."
        )
    if not all(market.budgets):
        sentences.append("A buyer with no budget has no claim, and gets nothing.")
    return [*sentences, _NO_LIMITS]
