"""Counts and markets in a few words."""

from verify.market.base import AnyMarket


def counted(count: int, noun: str) -> str:
    plural = "people" if noun == "person" else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def describe(market: AnyMarket) -> str:
    return f"{market.kind}: {size_of(market)}"


def size_of(market: AnyMarket) -> str:
    return ", ".join(counted(count, noun) for noun, count in market.counts().items())


def continued(sentence: str) -> str:
    """The sentence as it reads after an opening such as "On average,"."""
    return sentence[0].lower() + sentence[1:]


def listed(words: list[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
