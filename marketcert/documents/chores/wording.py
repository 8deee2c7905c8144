"""What each result for chores promises, and what it does not."""

from collections.abc import Iterator

from marketcert.documents.guarantees import is_weighted
from marketcert.documents.items.tables import Nouns
from marketcert.documents.notes import note
from marketcert.language.phrases import continued
from verify.chores.market import ChoresMarket
from verify.chores.whole_items import ChoresAssignment, ChoresLottery, WholeChores
from verify.fairness.findings import PARETO

NOUNS = Nouns(buyer="person", good="chore", budget="share", utility="cost", utilities="costs", gets="does")
OTHER_EQUILIBRIA = (
    "There can be other equilibria, with other costs. marketcert chooses by a fixed rule, which gives the "
    "same prices and costs in any order of the table."
)
_ALL_DONE = "Every chore is done, and nobody does one that is forbidden to them."


def promise(market: ChoresMarket, name: str) -> str:
    """The property, in a sentence."""
    scaled = ", scaled to their own share of the work," if is_weighted(market) else ""
    allowed = " that they may do" if market.forbidden.any() else ""
    no_envy = f"Nobody would rather have another's bundle{allowed}{scaled} than their own"
    who = "Nobody who may do every chore" if market.forbidden.any() else "Nobody"
    share = "their share" if is_weighted(market) else "an equal share"
    fair = f"{who} bears more than {share} of what all the work would cost them"
    among = "" if all(market.budgets) else " among those with a share"
    efficient = "even one that splits chores, spares anybody without burdening another"
    return {
        "envy-free": f"{no_envy}.",
        "ef1": f"{no_envy}, once their own costliest item is taken away.",
        "efx": f"{no_envy}, once any of their own items that has a cost is taken away.",
        "proportional": f"{fair}.",
        "prop1": f"{fair}, once their costliest item is taken away.",
        PARETO: f"No other division{among}, {efficient}.",
    }[name]


def equilibrium_promises(market: ChoresMarket) -> list[str]:
    return [_all_done(market), *(promise(market, name) for name in ("envy-free", "proportional", PARETO))]


def whole_promises(whole: WholeChores) -> list[str]:
    """A property that a stronger one implies goes without saying."""
    market, held = whole.market, whole.properties
    chains = ("envy-free", "efx", "ef1"), ("proportional", "prop1"), (PARETO,)
    strongest = (next((name for name in chain if name in held), None) for chain in chains)
    sentences = [_all_done(market), *(promise(market, name) for name in strongest if name)]
    if not isinstance(whole, ChoresLottery):
        return sentences
    on_average = [promise(market, name) for name in ("envy-free", "proportional")]
    return [f"On average, {continued(text)}" for text in on_average] + [
        f"In every outcome, {continued(text)}" for text in sentences
    ]


def whole_caveats(whole: WholeChores) -> list[str]:
    if "ef1" in whole.properties:
        return []
    if isinstance(whole, ChoresAssignment):
        return ["No assignment was found in which taking one item away ends all envy (ef1). One may exist."]
    return ["In a lottery's outcome, taking one item away may not be enough to end envy."]


def notes_on(market: ChoresMarket) -> Iterator[str]:
    idle = (person for person, budget in enumerate(market.budgets) if not budget)
    yield from note(market.buyers, idle, "no budget, so no work")
    absent = (chore for chore, supply in enumerate(market.supplies) if not supply)
    yield from note(market.goods, absent, "no supply, so no price")
    unpaid = {chore for chore, supply in enumerate(market.supplies) if supply} - set(market.paid)
    yield from note(market.goods, sorted(unpaid), "done at no cost, so the price is 0")
    if not market.paid:
        yield "no chore has a price, so nobody earns their budget"


def _all_done(market: ChoresMarket) -> str:
    return _ALL_DONE if market.forbidden.any() else "Every chore is done."
