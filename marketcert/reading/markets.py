"""A market from a file."""

import inspect
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, ParamSpec, get_type_hints

from marketcert import inputs
from marketcert.doubts import signs
from marketcert.doubts.raising import Doubts, raise_doubts
from marketcert.kinds.family import family_of
from marketcert.language.phrases import counted
from marketcert.language.vocabulary import key_of
from marketcert.market import Market, wrap
from marketcert.reading.claims import Parties
from marketcert.reading.formats.arrays import ArrayFile, shape_of, transposed
from marketcert.reading.formats.content import open_content
from marketcert.reading.formats.grid import Grid
from marketcert.reading.formats.jsonfile import JsonFile
from marketcert.reading.formats.source import FileName, Locator, Source, located, open_source
from marketcert.reading.formats.workbook import Workbook
from marketcert.reading.options import Options
from marketcert.reading.references import SIZE_FLAGS
from marketcert.reading.sizes import Sizes
from marketcert.reading.tables.advice import raise_doubts_about
from marketcert.reading.tables.choices import read_choices
from marketcert.reading.tables.find_table import frame
from marketcert.reading.tables.listing import MARKET, MARKET_WITH_RESERVES, Listing, Outline
from marketcert.reading.tables.long import is_long, read_long
from marketcert.reading.tables.matching import look_alikes
from marketcert.reading.tables.preamble import without_comment, without_questions, without_size_line
from marketcert.reading.tables.roles import refuse_nested
from marketcert.reading.tables.wide import read_wide
from marketcert.reading.tables.worth import marked, remedied, restated
from marketcert.reading.terms import limits_of
from marketcert.reading.trials import Trials
from marketcert.reading.understood import examples
from verify.certificates.json_form import FORMAT
from verify.errors import InputError, Path, quote
from verify.fairness.json_form import is_named
from verify.families import market_from, takes
from verify.gate import Solution
from verify.market.base import AnyMarket
from verify.market.data import MarketData
from verify.models.registry import DEFAULT_MODEL
from verify.numbers.rational import ONE, exact
from verify.reading.certificates import has_format
from verify.reading.markets import with_unvalued
from verify.reading.statement import Statement, statement_in
from verify.reading.tables import Cells, table

Parameters = ParamSpec("Parameters")


@dataclass(frozen=True)
class Reading:
    market: Market
    account: tuple[str, ...]  # sentences that say how the files were read


@dataclass(frozen=True)
class _Request(Options):
    source: FileName


def _taking(
    declared: Callable[Parameters, _Request],
) -> Callable[[Callable[[_Request], Market]], Callable[Parameters, Market]]:
    """Gives a function the options as its own keywords, for callers, type checkers and `help` alike."""

    def decorated(function: Callable[[_Request], Market]) -> Callable[Parameters, Market]:
        hints = get_type_hints(declared, localns=vars(inputs))
        parameters = inspect.signature(declared).parameters
        typed = [parameter.replace(annotation=hints[name]) for name, parameter in parameters.items()]
        signature = inspect.Signature(typed, return_annotation=Market)

        @wraps(function)
        def with_keywords(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Market:
            signature.bind(*arguments, **keywords)  # so that a TypeError names no private class
            return function(declared(*arguments, **keywords))

        vars(with_keywords)["__signature__"] = signature
        with_keywords.__annotations__ = hints | {"return": Market}
        return with_keywords

    return decorated


@_taking(_Request)
def read_market(request: _Request) -> Market:
    """The market in a table, an array, a JSON file or a certificate. The `source` "-" is standard input.

    `model`, `budgets`, `supplies`, `reserves` and `rho` override the file's; all but the first are paths,
    mappings, lists or one number for all. `endowments`, a path or a table of who owns what, takes the place
    of budgets and supplies. `limits` is as in `Market`, and adds to the file's. The other keywords are named
    as the flags are:

    - `layout`: "wide" (a buyer a row), "transposed" (a buyer a column), "long" (a segment a row)
      or "choices" (each row lists the goods that its buyer wants, best first)
    - `header`, `names`: whether the first row names the goods, and the first column the buyers
    - `columns`: headings, patterns or ranges by role, such as `{"good": "pref_*", "ignore": ["Year"]}`
    - `sheet`; `decimal`: "point" or "comma"; `encoding`, for a file that is not Unicode
    - `map`: what words or codes are worth, such as `{"yes": 2, "NA": 0, "conflict": "forbidden"}`
    - `ranks`: whether the values are ranks, 1 best; `shares`: whether they are shares, under "ces"
    - `cap`: a cap on every pair; `at_most`, `at_least`: each buyer's units in all, as budgets are given
    - `assign_all`: hand out every unit; `clashes`: a file with a group of goods on each line

    A reading that may well not be what the file means is a `DoubtWarning`, or with `strict` an `InputError`.
    How the file was read is logged to the "marketcert" logger, at level INFO.

    Returns:
        The market, which remembers how it was read, for its reports.

    Raises:
        InputError: The file cannot be read. The message names the place, and any flags that would help.

    Example:
        >>> with open("values.csv", "w") as file:
        ...     print("name,tea,jam", "ann,1,2", "bo,2,1", sep="\\n", file=file)
        >>> read_market("values.csv", budgets=2).buyers
        ('ann', 'bo')
    """
    reading = _read(request.source, request)
    for sentence in reading.account:
        logging.getLogger("marketcert").info("%s", sentence)
    return reading.market


def load_market(source: FileName, **options: Any) -> Reading:
    """As `read_market`, with the account of how the files were read."""
    return _read(source, Options(**options))


def _read(source: FileName, options: Options) -> Reading:
    file = open_source(source)
    sizes = Sizes(file, options)
    try:
        form, data, doubts = _read_once(sizes)
    except InputError as error:
        raise _trials(file, options).refusal(error) from None
    if file.doubts:
        doubts = replace(doubts, found=tuple(map(_trials(file, options).doubt, dict.fromkeys(file.doubts))))
    doubts = replace(doubts, strict=bool(options.strict))
    raise_doubts(doubts.found, doubts.strict)
    for parties in (data.buyers, data.goods):
        if pair := look_alikes(parties):
            file.say(
                f"{quote(pair[0])} and {quote(pair[1])} look alike, but are read as two {parties.kind}s."
            )
    summary = f"{counted(len(data.buyers), 'buyer')} and {counted(len(data.goods), 'good')}, from {form}"
    account = (*file.account(summary), *sizes.account, *sizes.defaults(data), *doubts.understood)
    return Reading(wrap(data, doubts), account)


def _trials(file: Source, options: Options) -> Trials:
    return Trials(file, options, lambda sample, changed: _read_once(Sizes(sample, changed)))


def _read_once(sizes: Sizes) -> tuple[str, AnyMarket, Doubts]:
    """The file's form, its market, and what that is to remember. Doubts that are found stay with the file."""
    file, options = sizes.file, sizes.options
    content = open_content(file, options.encoding, of_names=options.layout == "choices")
    if isinstance(content, Solution):
        file.say("It is a certificate, of which only the market is read.")
        return "a compact certificate", *_from_compact(content.market, sizes)
    if isinstance(content, JsonFile):
        return "JSON", *_from_json(content, sizes)
    sizes.container = None if isinstance(content, Grid) else content
    listing = _listing(content, options)
    if options.layout == "choices":
        sizes.options = options = replace(options, ranks=True, map=None)
    data, doubts = _from_listing(listing, sizes)
    raise_doubts_about(file, listing, data, options)
    has_budgets = sizes.used.get("budgets") is not None
    if options.model is None and signs.like_bids(data, listing.value_heading) and has_budgets:
        remedy = "to let them keep money, say --model quasi-linear; if not, say --model linear"
        doubts = replace(doubts, if_overpaid=f"{file.name}: {signs.OVERPAID}; {remedy}")
    return listing.layout, data, doubts


def _from_compact(data: AnyMarket, sizes: Sizes) -> tuple[AnyMarket, Doubts]:
    options = sizes.options
    changes = [
        getattr(options, keyword) for keyword in (*SIZE_FLAGS, "limits", "cap", "layout", "columns", "map")
    ]
    switched = options.ranks or options.shares or options.assign_all
    if options.model in (None, data.model) and not switched and all(change is None for change in changes):
        sizes.used = {"budgets": data.budgets, "supplies": data.supplies}
        # An exchange keeps nothing of the answer's prices.
        return data.at([ONE] * len(data.goods)) if isinstance(data, MarketData) else data, Doubts()
    return _from_json(JsonFile(sizes.file.name, "null", family_of(data).market_object(data)), sizes)


def _from_json(file: JsonFile, sizes: Sizes) -> tuple[AnyMarket, Doubts]:
    options = sizes.options
    if options.layout is not None or options.columns:
        raise sizes.file.error("--layout and --column are for tables, and this is JSON")
    document = file.document
    prefix: Path = ()
    if (has_format(document, FORMAT) or is_named(document)) and "market" in document:
        document, prefix = document["market"], ("market",)
        sizes.file.say("It is a certificate, of which only the market is read.")
    if isinstance(document, Mapping) and options.model is not None:
        document = {**document, "model": options.model}

    def place(path: Path) -> str:
        return file.place((*prefix, *path))

    with located(place):
        stated = statement_in(document)
        if stated.alpha is not None and (options.map or options.ranks or options.shares):
            raise InputError("--map, --ranks and --shares need a market with the key 'values'")
    return _completed(stated, sizes, place)


def _listing(content: Workbook | Grid | ArrayFile, options: Options) -> Listing:
    if isinstance(content, ArrayFile):
        return _array_listing(content, options)
    grid = content.grid("value", options.sheet) if isinstance(content, Workbook) else content
    if grid.origin.typed:
        options = replace(options, header=True)
    return _table_listing(marked(grid, options), options)


def _array_listing(arrays: ArrayFile, options: Options) -> Listing:
    is_nameless = arrays.names == [""]
    source, matrix = arrays.source, arrays.choose("value", None if is_nameless else options.sheet)
    if len(shape_of(matrix)) != 2:
        raise source.error("a market's array must have a row for each buyer and a column for each good")
    if options.layout in ("long", "choices") or options.columns or options.names:
        grid = arrays.grid(matrix, keep_gaps=options.reads_costs and options.layout != "long")
        return _table_listing(grid, replace(options, header=False, names=bool(options.names)))
    if turned := options.layout == "transposed":
        matrix = transposed(matrix)
    if any(str(code) in ("0", "0.0") for code in options.map or ()):
        matrix = arrays.dense(matrix)
    with located(lambda _: source.name):
        cells = matrix if isinstance(matrix, Cells) else table(matrix, "values")
    form = "an array with buyers in " + ("columns" if turned else "rows")
    outline = Outline((), range(1, len(cells.goods) + 1), transposed=turned)
    return Listing(form, cells, lambda _: source.name, outline=None if isinstance(matrix, Cells) else outline)


def _table_listing(grid: Grid, options: Options) -> Listing:
    if options.layout == "choices":
        return read_choices(without_questions(grid), options)
    if sized := without_size_line(grid, options):
        bare = replace(options, layout=options.layout or "wide", header=False, names=False)
        return replace(read_wide(frame(sized[0]), MARKET, bare, supply_last=sized[1]), outline=None)
    model = DEFAULT_MODEL if options.model is None else options.model
    has_reserves = takes(model, "reserves") or "reserve" in (options.columns or ())
    subject = MARKET_WITH_RESERVES if has_reserves else MARKET
    if takes(model, "rho"):
        subject = replace(subject, terms=("rho",))
    found = frame(without_questions(without_comment(grid, options)))
    refuse_nested(found, options)
    return (read_long if is_long(found, subject, options) else read_wide)(found, subject, options)


def _from_listing(listing: Listing, sizes: Sizes) -> tuple[AnyMarket, Doubts]:
    cells, model = listing.cells, sizes.options.model
    if listing.caps and model is None:
        at = next(at for at, cap in enumerate(listing.caps) if cap is not None)
        buyer, good = cells.buyer[at], cells.good[at]
        place = listing.place(("values", cells.buyers[buyer], cells.goods[good]))
        raise InputError(
            f"{place}: {cells.buyers.label(buyer)}, {cells.goods.label(good)} "
            "has a cap, so say what caps limit: --model spending-constraint (money) "
            "or --model price-discrimination (units) or --model piecewise-linear (units, at one price)"
        )
    own = {key_of(role): margin for role, margin in listing.margins.items()}
    loads = {key: own.pop(key) for key in ("at_most", "at_least") if key in own}
    model = DEFAULT_MODEL if model is None else model
    stated = Statement(cells=cells, caps=listing.caps, model=model, limits=loads or None, **own)
    return _completed(
        stated, sizes, lambda path: listing.place(path[1:] if path[:1] == ("limits",) else path)
    )


def _completed(own: Statement, sizes: Sizes, in_file: Locator) -> tuple[AnyMarket, Doubts]:
    """The market that a file states, with all that the options add or replace."""
    options = sizes.options

    def place(path: Path) -> str:
        return "" if path == ("model",) and options.model is not None else in_file(path)

    with located(place), remedied(own.cells.entries, options):
        # A linear market has no caps, so there a cap on every pair is a limit.
        each = options.cap if takes(own.model, "limits") else None
        stated = own if options.cap is None or each is not None else _capped(own, options.cap)
        if options.shares:
            stated = replace(stated, table_key="shares")
        read = restated(stated, options, sizes.file)
        market = Parties(own.cells.buyers, with_unvalued(own.cells.goods, own.supplies))
    chosen = sizes.choose_all(market, vars(own))
    limits = limits_of(sizes, market, own.limits, read.forbidden, each)
    with located(sizes.locator(place)), remedied(own.cells.entries, options):
        data = market_from(replace(read.statement, limits=limits, **chosen))
    understood = examples(own.cells, read, options)
    return data, Doubts(understood=understood, first_choice_worth=read.first_choice_worth)


def _capped(stated: Statement, cap: Any) -> Statement:
    if any(own is not None for own in stated.caps or ()):
        raise InputError("--cap is for a market without caps, and this one has its own")
    return replace(stated, caps=[str(exact(cap))] * len(stated.cells.entries))
