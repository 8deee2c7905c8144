"""A piecewise-linear Fisher market is one part, and its path always ends at an equilibrium."""

from collections.abc import Iterator, Mapping

from lcp.lemke.floors import fisher_floors
from lcp.lemke.parts import Part
from lcp.lemke.problem import Pair, Pieces
from lcp.lemke.solver import Means, Solver
from verify.market.claim import Claim
from verify.numbers.rational import ZERO


class FisherSolver(Solver):
    prospect = "one exists"

    def search(self) -> Iterator[Claim]:
        if not self.scarce:
            yield self.claim({}, [])
            return
        buyers = sorted({buyer for buyer, good in self.pieces if good in self.scarce})
        solution = self.solve(Part(buyers, sorted(self.scarce)))
        assert solution is not None, "a Fisher market's path has no second ray"
        yield self.claim(solution.prices, solution.holdings)

    def means(self, part: Part, pieces: Mapping[Pair, Pieces]) -> Means:
        stated = [self.market.budgets[buyer] for buyer in part.buyers]
        money = sum(stated, ZERO)
        budgets = [budget / money for budget in stated]
        return Means(money, budgets, {}, fisher_floors(pieces, budgets, len(part.goods)))
