"""Signs that a table, read as a row for each buyer and a column for each good, means something else.

Files, frames and arrays all come here. A sign never changes a reading, and it looks only at a sample.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from marketcert.language.vocabulary import entry_word, role_of
from verify.errors import quote
from verify.market.base import AnyMarket
from verify.market.segments import Segments
from verify.numbers.column import Array

SAMPLED_ROWS = 20_000
_SAMPLED_SEGMENTS = 200_000
_FEW_ROWS = 30  # enough to rule a sign out
_EDGE = 30  # what is no good stands among the first columns, or the last
WIDEST_LONG_TABLE = 8
_FIRST_YEAR, _LAST_YEAR = 1900, 2100
_UNIX_1989, _UNIX_2042 = 6e8, 2.3e9
_EXCEL_1982, _EXCEL_2064 = 3e4, 6e4  # days since 1900
_LEAST_BARE_TIME = 1e7  # without a heading, a date has at least the eight digits of 20240131
_DWARFING = 2000  # times the middle good's worth
_MISSING_REPEATS = 10  # so many are absent by chance once in 20,000 tables

_TIMESTAMP = re.compile(r"time ?stamp|date ?time|^(?:created|updated|modified|saved|submitted) (?:at|on)$")
_TIME = re.compile(r"\b(?:time|date|day|epoch|ts|at|when)\b")
_SURVEY = re.compile(
    r"duration in seconds|location ?(?:lat|long)itude|q recaptcha score|last ?page|interview ?time"
)
_PERHAPS_SURVEY = re.compile(r"progress|finished|status|duration|complete[d]?|consent|seed|time taken")
_PERSON = re.compile(r"mail|judge|worker|employee|author|user|name")
_RANK = re.compile(r"\b(?:rank|ranking|choice|position|place|order)\b")
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
_CHOICE = re.compile(
    rf"\b({'|'.join(_ORDINALS)}|[0-9]{{1,3}})(?:st|nd|rd|th)? (?:\w+ )?(?:choice|preference)\b"
    r"|\b(?:rank|choice|preference) ?([0-9]{1,3})$"
)
_SHARE = re.compile(r"(?:shares?|weights?)(?: of .*)?")
_BIDS = {"bid", "bids", "cpc", "cpm"}
_LOAD = re.compile(
    r"slots|quota|(?:work)?load|at (?:most|least)|how many\b.*"
    r"|(?:max|maximum|min|minimum) (?:load|items|papers|reviews|courses|shifts|slots|tasks|units)"
)
_UNLIKELY = math.log(1e-4)  # of a chance that ratings pass for ranks


class SampledColumn(NamedTuple):
    heading: str  # empty if there is none
    number: int  # in the user's table: from 1 in a file, and from 0 in Python
    cells: Array  # a good's values, or else a code for each distinct text
    is_good: bool = True

    def __str__(self) -> str:
        return quote(self.heading) if self.heading else str(self.number)


class LongForm(NamedTuple):
    """The columns of the long table that this may be."""

    buyer: SampledColumn
    good: SampledColumn
    value: SampledColumn
    others: list[SampledColumn]

    def __str__(self) -> str:
        return (
            f"each row is read as a buyer, but may hold one value: columns {self.buyer} and {self.good} look "
            f"like a buyer and a good, and {self.value} like the value"
        )


def words_of(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:80]).casefold()))


def goods_at_edges(
    market: AnyMarket, headings: Sequence[object], numbers: Sequence[int]
) -> list[SampledColumn]:
    """`numbers` gives each good's place in the table, and `headings` is empty if the table has none."""
    sample, count = _sample(market), len(numbers)
    goods = sorted({*range(min(_EDGE, count)), *range(max(0, count - _EDGE), count)})
    place = np.full(len(market.goods), len(goods))  # the other goods all go to one spare row
    place[goods] = np.arange(len(goods))
    block = np.zeros((len(goods) + 1, int(sample.buyer.max(initial=0)) + 1))
    block[place[sample.good], sample.buyer] = sample.values.floats
    block[np.isnan(block)] = 0
    return [
        SampledColumn(str(headings[g]) if headings else "", numbers[g], block[at])
        for at, g in enumerate(goods)
    ]


def _sample(market: AnyMarket, rows: int = SAMPLED_ROWS) -> Segments:
    """The first buyers' segments."""
    buyer = market.segments.buyer
    end = min(rows, max(1, buyer[_SAMPLED_SEGMENTS])) if len(buyer) > _SAMPLED_SEGMENTS else rows
    return market.segments[: int(buyer.searchsorted(end))]


def is_stamp(heading: str) -> bool:
    words = words_of(heading)
    return bool(_TIMESTAMP.search(words) or _TIME.search(words))


def is_time(heading: str, numbers: Array) -> bool:
    """Whether the heading says so and the numbers agree, or else the numbers are unmistakable."""
    words, numbers = words_of(heading), numbers[numbers > 0]
    if _TIMESTAMP.search(words):
        return True
    if not len(numbers) or (least := numbers.min()) < _FIRST_YEAR:
        return False
    headed, most = is_stamp(heading), numbers.max()
    for unit in (1, 1e3, 1e6, 1e9):  # seconds since 1970, or their thousandths and so on
        if _UNIX_1989 * unit <= least and most <= _UNIX_2042 * unit:
            return headed or (len(numbers) > 1 and bool((numbers / unit % 1000).any()))  # values are round
    for unit in (1, 1e6):  # as 20240131, perhaps with the time of day
        if 1990e4 * unit <= least and most <= 2100e4 * unit:
            month, day = numbers // unit // 100 % 100, numbers // unit % 100
            return bool(((month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)).all())
    return (words == "year" and most <= _LAST_YEAR) or (
        "date" in words.split() and _EXCEL_1982 <= least <= most <= _EXCEL_2064
    )


class Strays(NamedTuple):
    """Columns that were read as goods."""

    columns: list[SampledColumn]
    likeness: str  # what they look like instead
    role: str = "ignore"  # as --column gives it


def no_goods(goods: list[SampledColumn], market: AnyMarket) -> Iterator[Strays]:
    if times := _times(goods):
        yield Strays(times, "times or dates")
    headed = [(column, words_of(column.heading)) for column in goods if column.heading]
    own = [column for column, words in headed if _SURVEY.fullmatch(words) or _PERHAPS_SURVEY.fullmatch(words)]
    if len(own) > 1 or (own and _SURVEY.fullmatch(words_of(own[0].heading))):
        yield Strays(own, "a survey tool's own records")
    if exponents := [column for column, words in headed if words == "rho"]:
        yield Strays(exponents, "the exponents of the model ces", "rho")
    if entry_word(market.model) == "cost" and (
        shares := [column for column, words in headed if _SHARE.fullmatch(words)]
    ):
        yield Strays(shares, "shares of the work", "budget")


def _times(goods: list[SampledColumn]) -> list[SampledColumn]:
    """Without a heading that says so, a time must also dwarf the rest: a dear house does not."""
    sizes = {column.number: column.cells.max() for column in goods}
    times = [
        c for c in goods if (c.heading or sizes[c.number] > _LEAST_BARE_TIME) and is_time(c.heading, c.cells)
    ]
    rest = sorted(size for number, size in sizes.items() if all(number != time.number for time in times))
    return [
        column
        for column in times
        if is_stamp(column.heading)
        or sizes[column.number] <= _LAST_YEAR
        or (rest and sizes[column.number] > _DWARFING * rest[(len(rest) - 1) // 2])
    ]


def long_form(columns: list[SampledColumn], named: bool) -> LongForm | None:
    """`named` says that each row has a name, not a mere number, so only headings can show a long table."""
    if not 3 <= len(columns) <= WIDEST_LONG_TABLE:
        return None
    goods = [column for column in columns if column.is_good]
    times = [column.number for column in _times(goods)]
    rest = sorted((column for column in columns if column.number not in times), key=lambda c: c.number)
    for first, second in combinations(rest[:4], 2):
        others = [column for column in goods if column.number not in (first.number, second.number)]
        values = [column for column in others if column.number not in times]
        if not 1 <= len(values) <= 3:
            continue
        value = max(
            values, key=lambda column: (role_of(column.heading) == "value", bool(np.ptp(column.cells)))
        )
        if _headed_as_keys(first, second, value) or (not named and _are_keys(first, second, bool(times))):
            buyer, good = sorted((first, second), key=_unlike_a_buyer)
            return LongForm(buyer, good, value, [column for column in others if column is not value])
    return None


def _unlike_a_buyer(column: SampledColumn) -> tuple[bool, bool, bool]:
    role = role_of(column.heading)
    return role != "buyer", role == "good", not _PERSON.search(words_of(column.heading))


def _headed_as_keys(first: SampledColumn, second: SampledColumn, value: SampledColumn) -> bool:
    roles = [role_of(key.heading) for key in (first, second)]
    roles = [
        "key" if role in ("id", None) and re.search("..id$", words_of(key.heading)) else role
        for role, key in zip(roles, (first, second), strict=True)
    ]
    valued = role_of(value.heading) == "value"
    return set(roles) == {"buyer", "good"} or (
        valued and "key" in roles and set(roles) <= {"buyer", "good", "key"}
    )


def _are_keys(first: SampledColumn, second: SampledColumn, stamped: bool) -> bool:
    """Whole numbers or texts that each repeat but never as a pair, where chance is a poor explanation."""
    rows = min(len(first.cells), len(second.cells))
    keys = np.array([first.cells[:rows], second.cells[:rows]])
    if rows < 4 or (keys % 1).any():
        return False
    counts = [np.unique(key, return_counts=True)[1] for key in keys]
    alike = [int((count * (count - 1)).sum()) // 2 for count in counts]  # pairs of rows with one key
    if min(map(len, counts)) < 2 or not any(alike) or len(np.unique(keys[0] + 1j * keys[1])) < rows:
        return False
    dense = all(3 * len(count) <= 2 * rows for count in counts)
    if dense and (stamped or (not (first.is_good and second.is_good) and rows >= 6)):
        return True
    # If values were drawn independently, no pair would repeat with a chance of about exp(-expected).
    expected = alike[0] * alike[1] / math.comb(rows, 2)
    in_order = any((np.lexsort(order) == np.arange(rows)).all() for order in (keys, keys[::-1]))
    return expected >= _MISSING_REPEATS or (in_order and all(alike) and (dense or rows >= 10) and rows >= 6)


def like_ranks(market: AnyMarket, heading: str = "") -> bool:
    """Whether nearly every buyer's values are the places 1, 2, ... in some order, or are headed so."""
    if entry_word(market.model, market.table_key) != "value":  # as a cost, rank 1 is best already
        return False
    first, headed = _sample(market, _FEW_ROWS), bool(_RANK.search(words_of(heading)))
    if (first.values.floats % 1).any() or (not headed and _orders(first)[1] > _FEW_ROWS * 2 / 3):
        return False
    sample = _sample(market)
    values = sample.values.floats
    if not len(values) or (values % 1).any():
        return False
    is_in_range = bool(values.max() <= len(market.goods))
    if headed:
        return is_in_range
    ranked, unranked = _orders(sample)
    orders = sum(math.lgamma(length + 1) for length in ranked)  # two buyers who rank two goods prove nothing
    is_tidy = is_in_range and len(ranked) > 1 and orders > math.log(30) and unranked <= len(ranked) / 9
    return is_tidy or _mostly_permutations(sample)


def _mostly_permutations(sample: Segments) -> bool:
    """Whether half of the rows are 1, ..., k in some order. Of rows of k ratings, at most k!/k^k are so."""
    lengths = np.bincount(sample.buyer)
    rising, wanted = _rising_and_places(sample)
    is_permutation = (np.bincount(sample.buyer, rising != wanted) == 0) & (lengths > 1)
    rows, found = int(np.count_nonzero(lengths > 1)), lengths[is_permutation].tolist()
    subsets = math.lgamma(rows + 1) - math.lgamma(len(found) + 1) - math.lgamma(rows - len(found) + 1)
    chance = subsets + sum(math.lgamma(k + 1) - k * math.log(k) for k in found)
    return 2 * len(found) >= rows and sum(found) > 2 * len(found) and chance < _UNLIKELY


def _rising_and_places(sample: Segments) -> tuple[Array, Array]:
    """Each buyer's values in rising order, and beside them 1, 2, ..."""
    values, lengths = sample.values.floats, np.bincount(sample.buyer)
    places = np.arange(len(values)) - (np.cumsum(lengths) - lengths)[sample.buyer] + 1
    return values[np.lexsort((values, sample.buyer))], places


def _orders(sample: Segments) -> tuple[list[float], int]:
    """How many places each buyer gives whose values are a ranking, and how many buyers' are none."""
    rising, wanted = _rising_and_places(sample)
    tied = (wanted > 1) & (rising == np.roll(rising, 1))  # as in 1, 2, 2, 4
    faults = np.bincount(sample.buyer, (rising != wanted) & ~tied)
    places = np.bincount(sample.buyer, ~tied)
    return places[(faults == 0) & (places > 1)].tolist(), int(np.count_nonzero(faults))


def choice_number(heading: str) -> int | None:
    """The place that a heading such as "second choice" or "Preference 2" names."""
    if not (found := _CHOICE.search(words_of(heading))):
        return None
    place = found[1] or found[2]
    return _ORDINALS.index(place) + 1 if place in _ORDINALS else int(place)


def like_choices(goods: list[SampledColumn]) -> bool:
    """Whether the headings are ranks, as "first choice" is, and the cells could number different goods."""
    cells = np.array([column.cells for column in goods if column.heading and choice_number(column.heading)])
    if len(cells) < 2 or (cells % 1).any():
        return False
    rising = np.sort(cells, axis=0)
    has_repeats = ((rising[1:] == rising[:-1]) & (rising[1:] > 0)).any(axis=0)
    return bool(has_repeats.mean() <= 1 / 4)


def loads(goods: list[SampledColumn], market: AnyMarket) -> list[SampledColumn]:
    """Columns that may say how many goods each buyer takes."""
    if entry_word(market.model) == "need":  # a resource may well be called load
        return []
    return [
        c for c in goods if c.heading and _LOAD.fullmatch(words_of(c.heading)) and not (c.cells % 1).any()
    ]


def like_bids(market: AnyMarket, heading: object) -> bool:
    """Whether the values are headed as bids, under a model in which a buyer may pay more than that."""
    return market.model == "linear" and bool(_BIDS & set(words_of(str(heading)).split()))


CHOICES = "the headings look like ranks, so the cells may name goods, but they are read as values"
RANKS = "the values look like ranks, and as they are read a buyer likes rank 1 least"
LOADS = "how many goods each buyer takes"
OVERPAID = "the values are bids, but buyers pay more than they bid, since a linear market spends every budget"


def read_as_goods(columns: list[SampledColumn], likeness: str, word: str = "column") -> str:
    names = ", ".join(map(str, columns))
    subject = f"{word}s {names} are read as goods" if columns[1:] else f"{word} {names} is read as a good"
    return f"{subject}, but may hold {likeness}"
