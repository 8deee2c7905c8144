"""The part that a column or row plays, from the words that head it. docs/reference/input.md lists them."""

import re

WORDS = {
    "buyer": "buyer, agent, bidder, advertiser, customer, consumer, user, person, player, participant, "
    "respondent, student, reviewer, voter, client, member, household, firm, company, team",
    "good": "good, item, product, keyword, resource, object, course, commodity, submission",
    "id": "id, name, index, row, no, nr, number, #, uid, segment",
    "value": "value, valuation, utility, bid, bid value, score, rating",
    "cap": "cap, limit, spending cap, spending limit",
    "budget": "budget, income, endowment, entitlement",
    "supply": "supply, supplies, capacity, capacities, quantity, quantities, qty",
    "reserve": "reserve, reserve price, floor price",
    "amount": "amount, allocation, unit, share",
    "price": "price",
    "multiplier": "multiplier, pacing multiplier",
    "total": "total, grand total, sum, subtotal, mean, average",
}
_ROLE = {
    form: role for role, words in WORDS.items() for word in words.split(", ") for form in (word, word + "s")
}
TERMS = {
    "at-most": "at most, max load, maximum load, max papers, max courses",
    "at-least": "at least, min load, minimum load, min papers, min courses",
    "rho": "rho, ρ",
}
_TERM = {word: role for role, words in TERMS.items() for word in words.split(", ")}
_PLURALS = {"supply": "supplies", "at-most": "upper limits", "at-least": "lower limits", "rho": "exponents"}
_ENTRY_OF_TABLE = {"shares": "share", "exponents": "exponent"}
_ENTRY_OF_MODEL = {"chores": "cost", "leontief": "need"}
_UNIT = re.compile(r"\([^()]*\)$|\[[^\[\]]*\]$|[$€£¥]|[ _](?:in )?(?:usd|eur|gbp)$")
_NAMING = ("id", "name", "no", "number", "code", "#")
_QUALIFIERS = ("total", "daily", "weekly", "monthly", "max", "available", "buyer", "agent", "item", "good")


def role_of(heading: str) -> str | None:
    if len(heading) > 60:
        return None
    corner = re.split(r"[/\\]", heading)[0]  # "buyer \ good" heads a column of buyers
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", corner).casefold()
    words = re.sub(r"[-_.:*]", " ", _UNIT.sub("", spaced)).split()
    if role := _ROLE.get(" ".join(words)):
        return role if corner == heading or role in ("buyer", "good", "value", "price", "budget") else None
    if len(words) < 2:
        joined = _ROLE.get(words[0].removesuffix("id")) if words else None
        return joined if joined in ("buyer", "good") else None
    start, end = _ROLE.get(" ".join(words[:-1])), _ROLE.get(words[-1])
    if words[-1] in _NAMING and start in ("buyer", "good"):
        return start
    if words[-1] in ("id", "name") or words[0] == "unnamed":
        return "id"
    return end if len(words) == 2 and words[0] in _QUALIFIERS and end in ("budget", "supply", "cap") else None


def term_of(heading: str) -> str | None:
    """These words give a column its role only where a flag or the model asks for that role."""
    return _TERM.get(" ".join(re.sub(r"[-_.]", " ", heading[:60]).casefold().split()))


def plural(role: str) -> str:
    return _PLURALS.get(role, f"{role}s")


def key_of(role: str) -> str:
    """In the JSON market, and among the keywords."""
    return role.replace("-", "_") if role in TERMS else plural(role)


def entry_word(model: object, table_key: str = "values") -> str:
    """What a number in the market's table is."""
    return _ENTRY_OF_TABLE.get(table_key) or _ENTRY_OF_MODEL.get(str(model), "value")
