"""Files packed by hand from docs/reference/compact.md."""

import json
import math
import struct
from pathlib import Path

import pytest
from flint import fmpq

from tests.verify.builders import refused
from verify.certificates.certificate import violations
from verify.certificates.compact_form import promised_length, read
from verify.errors import InputError, LimitError
from verify.market.claim import Claim

FROZEN = Path(__file__).parents[1] / "frozen"
OPENING = b"marketcert-compact-certificate 1\n"
LONG = bytes.fromhex("2a0000000000000001ff")  # 2.0000000000000001


def packed(
    lengths=(2, 2),
    goods=(0, 1, 0, 1),
    values=(1, 2, 2, 1),
    limits=(),
    chosen=((1, 2), ()),
    tail=b"",
    **changes,
):
    """Each buyer takes the good that is worth 2, at the prices 1 and 2."""
    header = {"model": "linear", "buyers": ["ann", "bo"], "goods": 2, "budgets": ["2", "1"], "supplies": "1"}
    header |= {
        "segments": len(goods),
        "caps": len(limits),
        "flexible": len(chosen[0]),
        "full": len(chosen[1]),
    }
    header |= {
        "decimals": 0,
        "decimal_bytes": 0,
        "other_values": [],
        "other_caps": [],
        "stats": {"pivots": 3},
    }
    parts = zip("IIddII", (lengths, goods, values, limits, *chosen), strict=True)
    body = b"".join(struct.pack(f"<{len(part)}{kind}", *part) for kind, part in parts)
    return OPENING + json.dumps(header | changes).encode() + b"\n" + body + tail


def with_decimal(tail=LONG, **changes):
    return packed(
        **{"values": (1, -math.inf, 2, 1), "decimals": 1, "decimal_bytes": len(tail), "tail": tail} | changes
    )


def test_a_right_one():
    certificate = read(packed())
    assert not violations(certificate)
    assert (certificate.prices, certificate.stats) == ([1, 2], {"pivots": 3})
    assert (certificate.market.buyers.names, certificate.market.goods.names) == (("ann", "bo"), (0, 1))
    assert (certificate.claim, certificate.utilities) == (Claim([1, 2], [(0, 1, 1), (1, 0, 1)]), [2, 2])


@pytest.mark.parametrize("chosen", [(0, 3), (1,), (), (0, 1, 2, 3), (1, 1, 2), (1, 4), (1, 2**32 - 1)])
def test_a_wrong_configuration_is_rejected(chosen):
    assert violations(read(packed(chosen=(chosen, ()))))


def test_a_difference_below_the_floats_decides():
    """At the prices 1 and 2, ann is indifferent if her values are 1 and 2, and not if tea is worth more."""
    tea = bytes.fromhex("1a0000000000000001ff")
    assert violations(read(with_decimal(tea, values=(-math.inf, 2, 2, 1))))
    assert not violations(read(with_decimal()))


def test_numbers_that_are_no_floats():
    long, nan = fmpq(2 * 10**16 + 1, 10**16), math.nan
    for content, values in [
        (with_decimal(), [1, long, 2, 1]),
        (with_decimal(bytes.fromhex("25bd1f")), [1, fmpq(5, 2), 2, 1]),
        (with_decimal(bytes.fromhex("2bc1" + "ff" * 18)), [1, 20, 2, 1]),
        (with_decimal(b"\x3f"), [1, 3, 2, 1]),
        (
            with_decimal(values=(nan, -math.inf, nan, 0.1), other_values=["1/3", "2"]),
            [fmpq(1, 3), long, 2, fmpq(1, 10)],
        ),
        (with_decimal(values=(1, -math.inf, nan, 1), other_values=["2"]), [1, long, 2, 1]),
        (packed(values=(1, 2, 2, nan), other_values=["1/3"]), [1, 2, 2, fmpq(1, 3)]),
    ]:
        found = read(content).market.segments.values
        assert found.numbers() == values
        assert found.floats.tolist() == [int(fmpq(value).p) / int(fmpq(value).q) for value in values]


def test_caps_and_reserves():
    for first, others, cap in ((0.5, [], fmpq(1, 2)), (math.nan, ["1/3"], fmpq(1, 3))):
        content = packed(
            limits=(first, math.inf, 4, math.inf),
            other_caps=others,
            model="quasi-linear",
            reserves=["0", "1"],
        )
        market = read(content).market
        assert (market.segments.caps.numbers(), market.reserves) == ([cap, None, 4, None], [0, 1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{}", "not a compact certificate"),
        (packed().replace(b" 1\n", b" 2\n", 1), "version '2' is unknown"),
        (packed().replace(b" 1\n", b" 0\n", 1), "version '0' is unknown"),
        (OPENING[:-1] + b"1" * 99, f"version '{'1' * 20}' is unknown"),
        (OPENING + "é".encode(), "not ASCII"),
        (OPENING + b"{", "the header"),
        (OPENING + b'["format"]\n', "must be an object"),
        (OPENING + b'{"format": 1}\nx', "1 bytes follow the header, which promises 0"),
        (packed()[:-1], "damaged"),
        (packed(tail=b"\0"), "damaged"),
        (packed(endowments=[[1, 0], [0, 1]]), "unknown key"),
        (packed(stats=[]), "stats must be an object"),
        (packed(full=-1), "full must be a count"),
        (packed(full=False), "full must be a count"),
        (packed(limits=(1,)), "caps must be 0"),
        (packed(buyers=["ann", 1]), "buyers must be a count"),
        (packed(buyers="ab"), "buyers must be a count"),
        (packed(buyers=["ann", "ann"]), "named twice"),
        (packed(lengths=(2, 1)), "do not fit"),
        (packed(lengths=(2**32 - 1, 5)), "do not fit"),
        (packed(goods=(0, 1, 0, 2)), "do not fit"),
        (packed(goods=(0, 0, 0, 1)), "given twice"),
        (packed(budgets=None), "budgets must be a list"),
        (packed(supplies={"0": "1"}), "supplies must be a list"),
        (packed(model="quasi-linear"), "lacks the key 'reserves'"),
        (packed(reserves="0"), "has no reserves"),
        (packed(model="piecewise-linear"), "must be written out"),
        (packed(values=(1, 2, 2, -1)), "negative"),
        (packed(values=(1, 2, 2, math.inf)), "not a finite number"),
        (packed(values=(1, 2, 2, math.nan)), "other_values must be a list of 1 strings"),
        (packed(values=(1, 2, 2, math.nan), other_values=[1]), "other_values must be"),
        (packed(values=(1, 2, 2, math.nan), other_values="1"), "other_values must be"),
        (packed(values=(1, 2, 2, math.nan), other_values=["x"]), "not a number"),
        (packed(other_caps=["1"]), "other_caps must be a list of 0 strings"),
        (packed(values=(1, 2, 2, -math.inf)), "decimals must be 1"),
        (with_decimal(values=(1, 2, 2, 1)), "decimals must be 0"),
        (with_decimal(values=(1, -math.inf, 2, math.inf)), "not a finite number"),
        *(
            (with_decimal(bytes.fromhex(codes)), "malformed")
            for codes in ("", "ff", "1e1f", "1f1f", "d1", "11" * 21)
        ),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_what_is_malformed_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_counts_are_within_the_limits():
    with pytest.raises(LimitError):
        read(packed(segments=2 * 10**8 + 1))


def test_an_answer_that_is_written_out():
    document = json.loads((FROZEN / "v1-exact.json").read_text())
    assert not violations(read(OPENING + json.dumps(document).encode() + b"\n"))


@pytest.mark.parametrize(
    ("name", "model", "prices"),
    [
        ("caps", "spending-constraint", [fmpq(3, 2), fmpq(3, 2)]),
        ("quasi-linear", "quasi-linear", [3, fmpq(1, 2)]),
        ("written-out", "linear", [1, 2]),
    ],
)
def test_frozen_files_keep_opening(name, model, prices):
    certificate = read((FROZEN / f"compact-v1-{name}.mcert").read_bytes())
    assert not violations(certificate)
    assert (certificate.market.model, list(certificate.prices)) == (model, prices)
    assert isinstance(certificate.answer, Claim) == (name == "written-out")


@pytest.mark.parametrize("changes", [{"goods": (1, 0, 0, 1)}, {"values": (1, 2, 0, 1)}])
def test_segments_that_reading_would_renumber_are_refused(changes):
    with refused("the segments must be in the order of their goods"):
        read(packed(**changes))


def test_the_header_promises_the_length_of_the_rest():
    for content in (packed(), (FROZEN / "compact-v1-written-out.mcert").read_bytes()):
        first, header, rest = content.split(b"\n", 2)
        assert promised_length(b"%s\n%s\n" % (first, header)) == len(rest)


def test_a_header_that_is_no_json_is_named():
    with refused("the header: "):
        read(OPENING + b"{\n")


def test_only_an_equilibrium_is_handed_to_the_reader_of_written_out_answers():
    content = (FROZEN / "compact-v1-written-out.mcert").read_bytes()
    assert read(content, lambda document: document["version"]) == 1
    for other in (b"marketcert-whole-items", b"marketcert-a"):
        with refused("format"):
            read(OPENING + b'{"format": "%s"}\n' % other, lambda document: document)
