"""Refining a CES market's prices until they prove the digits, or turn out to be rational."""

import math
from collections.abc import Sequence

from flint import arb, fmpq

from lcp.arrays.logarithms import logarithms
from lcp.smooth.candidates import Search, is_proved, shortened
from lcp.smooth.ces_floats import Demand, LogMarket
from lcp.smooth.ces_paths import estimates
from lcp.smooth.money import Money
from lcp.smooth.rationals import cobb_douglas_shares, short_prices
from lcp.smooth.tables import MOST_UNKNOWNS, as_fraction, is_small
from signtest.precision import working_precision
from verify import limits
from verify.errors import LimitError
from verify.numbers.column import Array
from verify.numbers.rational import ONE
from verify.smooth.ces import VAST, CesProof
from verify.smooth.equilibrium import SmoothEquilibrium
from verify.smooth.intervals import significant, unit

_SPARE_PLACES = 10
_PLACES_FOR_FRACTIONS = 80
_LOST_PLACES = 3  # A step that changes only the prices' last digits is the last.
_MOST_STEPS = 60  # beside one for each four digits


def ces_equilibrium(search: Search, money: Money, start: Array | None = None) -> SmoothEquilibrium | None:
    """`start` holds the logarithms of prices. An exchange market's equilibrium is sought there first."""
    market, core = search.market, search.market.core
    limits.enforce(min(core.shape), MOST_UNKNOWNS, "on the smaller of the numbers of buyers and of goods")
    shares = None if any(market.row_rho) else cobb_douglas_shares(core)
    if shares is not None and (prices := money.cobb_douglas_prices(shares)) is not None:
        return search.answer(prices, is_exact=True)
    search.observer.stage("estimating")
    in_logs = LogMarket(market, money)
    for estimate in estimates(in_logs, search.observer, None if start is None else start + in_logs.supplies):
        search.observer.stage("proving digits")
        if found := _refined(search, estimate):
            return found
    return None


def _refined(search: Search, estimate: Demand) -> SmoothEquilibrium | None:
    core, slopes, money = search.market.core, estimate.slopes(), estimate.market.money
    logs = estimate.worths - estimate.market.supplies
    if abs(logs).max() > limits.DECIMAL_EXPONENT * math.log(10):
        raise LimitError(VAST)
    needed, small = _needed_places(search, money), is_small(core)
    first = max(needed, _PLACES_FOR_FRACTIONS) if small else needed
    with working_precision(128):
        prices = [as_fraction(arb(log).exp()) for log in logs.tolist()]
    for places in (first, 4 * first):
        for _ in range(_MOST_STEPS + places // 4):
            prices = [significant(price, places) for price in prices]
            answer = search.answer(prices)
            proof = answer.proof
            assert isinstance(proof, CesProof)
            step = money.newton_step(proof, slopes.solve)
            error = None if step is None else max(map(abs, step))
            is_last = error is None or error < unit(places - _LOST_PLACES)
            if is_last or (not small and _may_suffice(proof)):
                if exact := search.exact_among(_guesses(search, money.total, prices, error)):
                    return exact
                if is_proved(answer):
                    return shortened(answer, needed) if small else answer
            if step is None or is_last:
                break
            damping = max(ONE, *map(abs, step))
            prices = [
                price / (1 + change / damping) if change > 0 else price * (1 - change / damping)
                for price, change in zip(prices, step, strict=True)
            ]
            search.refined()
    return None


def _needed_places(search: Search, money: Money) -> int:
    """The bounds grow with the root of the inequality of budgets, and with the square of σ or of ρ."""
    inequality = money.log_inequality / 2
    steepness = 2 * abs(logarithms([1 - rho for rho in set(search.market.row_rho)])).max()
    return search.digits + _SPARE_PLACES + math.ceil(float(inequality + steepness) / math.log(10))


def _may_suffice(proof: CesProof) -> bool:
    """This spares the checker's pass over every amount, until the bounds are near the goal."""
    return proof.errors is not None and max(proof.errors) < unit(proof.digits + 1)


def _guesses(search: Search, money: fmpq, prices: Sequence[fmpq], error: fmpq | None) -> list[list[fmpq]]:
    """Without a step, the slopes are singular, and the prices have only some of a float's digits."""
    core = search.market.core
    error = unit(_SPARE_PLACES) if error is None else error * 10**_LOST_PLACES
    scales = [money / supply for supply in core.supplies]
    return list(short_prices(prices, [price * error for price in prices], scales))
