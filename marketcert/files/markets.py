"""A market from a file."""

import csv
from dataclasses import dataclass
from typing import Any

from marketcert.files.jsonfile import read_text
from marketcert.market import Market
from verify.jsontext import loads


@dataclass(frozen=True)
class Reading:
    market: Market
    account: tuple[str, ...]


def read_market(source: Any, **options: Any) -> Market:
    return load_market(source, **options).market


def load_market(source: Any, *, model: Any = None, budgets: Any = None, supplies: Any = None) -> Reading:
    text = read_text(source)
    if text.lstrip().startswith("{"):
        document = loads(text)
        document = document["market"] if "format" in document else document
        market = Market.from_dict(document | ({"model": model} if model else {}))
    else:
        header, *rows = csv.reader(text.splitlines())
        if isinstance(supplies, str):
            supplies = dict(list(csv.reader(read_text(supplies).splitlines()))[1:])
        if header[1].lower() in ("good", "keyword"):
            columns = dict(zip(map(str.lower, header), zip(*rows, strict=True), strict=True))
            buyers, goods, values = list(columns.values())[:3]
            caps = [cap or None for cap in columns["cap"]] if "cap" in columns else None
            budgets = {b: size for b, size in zip(buyers, columns.get("budget", ()), strict=False) if size}
            market = Market.from_segments(buyers, goods, values, caps, budgets, supplies, model or "linear")
        else:
            named = header[0].lower() in ("", "buyer")
            table = {
                row[0] if named else at: dict(zip(header[named:], row[named:], strict=True))
                for at, row in enumerate(rows)
            }
            supplies = {g: s for g, s in table.pop("supply", {}).items() if g != "budget"} or supplies
            budgets = {buyer: row.pop("budget") for buyer, row in table.items() if "budget" in row}
            market = Market(table, budgets, supplies, model or "linear")
    return Reading(market, (f"Read {len(market.buyers)} buyers and {len(market.goods)} goods.",))
