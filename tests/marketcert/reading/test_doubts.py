"""Tables that can be misread, and that the advice on them works. In the cases, ¶ is a line end."""

import json
import re
import shlex
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from marketcert import DoubtWarning, InputError, Market, read_market, solve, solve_many
from marketcert.claims.difference import differences
from marketcert.commands.main import cli
from marketcert.market import unwrap

pytestmark = pytest.mark.filterwarnings("error::marketcert.DoubtWarning")
ROOT = Path(__file__).parents[3]
CASES = json.loads((ROOT / "tests/cases/files.json").read_text())
FLAGS = re.compile(r"(?:--[a-z-]+(?: (?!--|or )(?:'[^']*'|[^\s;,()]+))? ?)+")


def run(*words):
    return CliRunner().invoke(cli, list(map(str, words)), catch_exceptions=False)


def solved(path, *flags):
    result = run("solve", path, "--json", "--strict", *flags)
    assert result.exit_code == 0, result.stderr
    return Market.from_dict(json.loads(result.stdout)["market"])


def advice(path, *flags):
    """Each group of flags in the first warning or refusal."""
    line = re.search("^(?:warning|error): .*", run("solve", path, *flags).stderr, re.MULTILINE)[0]
    return [shlex.split(group) for group in FLAGS.findall(line)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_real_misreadings(case):
    path, market = ROOT / "tests/cases/files" / case["file"], Market.from_dict(case["market"])
    meant = solved(path, *case["flags"])
    assert not differences(unwrap(meant), unwrap(market))  # the goods' order may differ
    if case["flags"] and run("solve", path, "--strict").exit_code:
        flags = advice(path)[0]
        worths = dict(word.split("=") for word in case["flags"] if "=" in word)
        flags = [
            re.sub("(.*)=NUMBER", lambda found: f"{found[1]}={worths[found[1]]}", word) for word in flags
        ]
        assert solved(path, *flags) == meant
    else:
        assert solved(path) == meant


MORE_CASES = json.loads((ROOT / "tests/cases/more-files.json").read_text())


@pytest.mark.parametrize("case", MORE_CASES, ids=lambda case: case["file"])
def test_more_misreadings(case):
    """Without its flags a file is read right, or one set of flags in its one message reads it right."""
    path, market = ROOT / "tests/cases/more-files" / case["file"], Market.from_dict(case["market"])
    meant = solved(path, *case["flags"])
    if isinstance(case["market"]["values"], list):  # the names are free
        assert all(map(np.array_equal, meant.to_numpy(), market.to_numpy()))
    else:
        assert not differences(unwrap(meant), unwrap(market))
    attempts = advice(path) if run("solve", path, "--strict").exit_code else [[]]
    worths = dict(word.split("=") for word in case["flags"] if "=" in word)
    markets = []
    for flags in attempts:
        flags = [
            re.sub("(.*)=NUMBER", lambda found: f"{found[1]}={worths[found[1]]}", word) for word in flags
        ]
        if not run("solve", path, "--strict", *flags).exit_code:
            markets.append(solved(path, *flags))
    assert meant in markets


def two(first, second, *headings):
    return {"ann": dict(zip(headings, first, strict=False)), "bo": dict(zip(headings, second, strict=False))}


TEA = two([5], [7], "tea")
PAIRS = [(buyer, good) for buyer in (9, 4, 7) for good in (31, 12)]
GRID = [[buyer, good, at + 5, 1_700_000_011 + at] for at, (buyer, good) in enumerate(PAIRS)]
QUASI = "quasi-linear"
# A table, the flags given at first, and the market that each group of flags in the message leads to.
ADVISED = [
    ("buyer,tea,created_at¶ann,5,3¶bo,7,4", "", [TEA, two([5, 3], [7, 4], "tea", "created_at")]),
    (
        "buyer,tea,day¶ann,5,20240131¶bo,7,20240201",
        "",
        [TEA, two([5, 20240131], [7, 20240201], "tea", "day")],
    ),
    ("buyer,tea,Bob's time¶ann,5,1700000000000¶bo,7,1700000000000", "", [TEA]),
    ("good,ann,bo¶tea,5,7¶t,1700000011,1700000988", "", [TEA]),
    (
        "buyer,tea,Duration (in seconds)¶ann,5,3¶bo,7,4",
        "",
        [TEA, two([5, 3], [7, 4], "tea", "Duration (in seconds)")],
    ),
    ('buyer,tea,days¶ann,5,"2,4"¶bo,7,3', "", [TEA, two([5, 2.4], [7, 3], "tea", "days")]),
    ("1,2,3¶3,1,2", "", [[[3, 2, 1], [1, 3, 2]], [[1, 2, 3], [3, 1, 2]]]),
    ("buyer,good,rank¶ann,a,1¶ann,b,2", "", [{"ann": {"a": 2, "b": 1}}, {"ann": {"a": 1, "b": 2}}]),
    ("buyer,good,cost¶ann,tea,5¶bo,tea,7", "", [TEA]),
    (
        "¶".join(",".join(map(str, row)) for row in GRID),
        "",
        [{9: {31: 5, 12: 6}, 4: {31: 7, 12: 8}, 7: {31: 9, 12: 10}}],
    ),
    ("# tea¶17 5¶4 6", "", [{17: {"tea": 5}, 4: {"tea": 6}}, [[17, 5], [4, 6]]]),
    ("leontief¶2 3¶6 2 1¶1 4 7", "", [[[6, 2, 1], [1, 4, 7]]]),
    ("buyer,tea,rice¶ann,keen,barred¶bo,Keen,barred", "--map keen=2", [two([2], [2], "tea")]),
    (
        "buyer,tea¶ann,5¶bo,7¶reserve,2",
        "",
        [Market(TEA, model=QUASI, reserves=2), TEA | {"reserve": {"tea": 2}}],
    ),
    (
        "buyer,good,bid¶ann,tea,1¶bo,tea,2",
        "--budgets 100",
        [Market(two([1], [2], "tea"), 100, model=QUASI), Market(two([1], [2], "tea"), 100)],
    ),
    (
        "a,b,c,d¶1,2,3,NA¶3,NA,1,2",
        "--map NA=0 --column good=a --column good=2-",
        [[{"a": 3, "b": 2, "c": 1, "d": 0}, {"a": 1, "c": 3, "d": 2}]],
    ),
    ("1,2,2,4¶3,1,2,4", "", [[[4, 3, 3, 1], [2, 4, 3, 1]]]),
    (
        "buyer,1st choice,2nd choice¶ann,14,3¶bo,3,9",
        "",
        [two([1, 0, 2], [2, 1], "3", "9", "14"), two([14, 3], [3, 9], "1st choice", "2nd choice")],
    ),
    ("x,y¶y,y", "--map x=1 --map y=2", [[{"x": 2, "y": 2}], [[1, 2], [2, 2]]]),
    # Refusals.
    ('{"values": [[-1, 2]]}', "", [[[0, 2]]]),
    ("who,what,n,x¶ann,5,1,p¶ann,7,2,q", "--column ignore=x", [{"ann": {5: 1, 7: 2}}]),
    ("buyer,tea¶ann,-5¶bo,7", "", [two([0], [7], "tea")]),
    ("buyer,tea,rice¶ann,0,1¶bo,2,1", "--ranks", [two([0, 2], [1, 2], "tea", "rice")]),
    ("buyer,tea,my budget¶ann,5,2¶bo,7,3", "", [Market(TEA, [2, 3])]),
    ("buyer,tea,total¶ann,5,2¶bo,7,3", "", [Market(TEA, [2, 3]), TEA]),
    ("buyer,good,value,lot¶ann,tea,5,2¶bo,tea,7,3", "", [TEA]),
    ("buyer,good,value,reserve¶ann,tea,5,2¶bo,tea,7,", "", [TEA, Market(TEA, model=QUASI, reserves=2)]),
    (
        "buyer,good,value,cap¶ann,tea,5,1¶bo,tea,7,1",
        "",
        [
            Market(two([[[5, 1]]], [[[7, 1]]], "tea"), model=model)
            for model in ("spending-constraint", "price-discrimination")
        ],
    ),
]


@pytest.mark.parametrize(("text", "given", "markets"), ADVISED)
def test_advice_leads_to_its_market(save, text, given, markets):
    path, given = save(text.replace("¶", "\n")), given.split()
    assert run("solve", path, "--strict", *given).exit_code == 2
    line = run("solve", path, *given).stderr.splitlines()[-1]
    groups = [shlex.split(found) for found in re.findall(r"(?:say|:|or) (--[^;(]*(?:\([^)]*\)')?)", line)]
    for flags, market in zip(groups, markets, strict=False):
        expected = market if isinstance(market, Market) else Market(market)
        assert solved(path, *given, *flags) == expected
    assert len(groups) >= len(markets)


@pytest.mark.parametrize(
    ("text", "given", "advised", "filled", "market"),
    [
        (
            "buyer,tea,budget,income¶ann,5,2,1¶bo,7,3,1",
            "",
            "--column budget=NAME",
            "--column budget=budget --column ignore=4",
            Market(TEA, [2, 3]),
        ),
        (
            "a,b,c,d¶x,ann,tea,5¶x,bo,tea,7",
            "--layout long",
            "--column buyer=NAME --column good=NAME --column value=NAME",
            "--column buyer=b --column good=c --column value=d",
            Market(TEA),
        ),
        (
            "who,tea,supply¶ann,5,1",
            "",
            "--layout wide",
            "--layout wide",
            Market({"ann": {"tea": 5, "supply": 1}}),
        ),
        (
            "buyer,tea¶ann,keen¶bo,avid",
            "",
            "--map keen=NUMBER --map avid=NUMBER",
            "--map keen=5 --map avid=7",
            Market(TEA),
        ),
        (
            "a,b,c¶ann,tea,5¶bo,tea,7",
            "--layout wide --column value=c",
            "--layout long",
            "--layout long",
            Market(TEA),
        ),
        (
            "name,ann,bo,supply¶tea,5,7,2",
            "",
            "--layout transposed",
            "--layout transposed",
            Market(TEA, supplies=2),
        ),
    ],
)
def test_advice_with_blanks_to_fill(save, text, given, advised, filled, market):
    path = save(text.replace("¶", "\n"))
    assert advised in run("solve", path, *given.split()).stderr
    assert solved(path, *given.split(), *filled.split()) == market


@pytest.mark.parametrize(
    "text",
    [
        "heir,house,car,piano¶ann,980000,15000,5000¶bo,975300,20000,4700",
        "heir,house,teapot¶ann,1200000000,50¶bo,900000000,20",
        "heir,house,car¶ann,1234567890,40000000¶bo,987654321,35000000",
        "job,cpu time,memory¶a,30,4¶b,20,9",
        "buyer,dates,figs,progress¶ann,30,4,1¶bo,20,9,3",
        "buyer;tea;rice¶ann;1,5;2¶bo;3;1",
        "1,2¶2,1",
        "id,name,tea,score¶7,ann,1,2¶3,bo,4,4",
        "buyer,good,preference¶ann,tea,5¶bo,tea,7",
        "buyer,good,bid,budget¶ann,tea,5,1¶bo,tea,7,1",
        "userId,movieId,rating,timestamp¶1,5,4,964982703¶1,6,3,964981247¶2,5,1,964982224",
    ],
)
def test_an_ordinary_table_draws_no_doubt(save, text):
    solve(read_market(save(text.replace("¶", "\n"))))


def test_random_tables_draw_no_doubt():
    random = np.random.default_rng(0)
    for rows in (3, 6, 10, 30, 300):
        for columns in (3, 4, 6):
            for top in (10, 100) * 10:
                Market(random.integers(0, top, (rows, columns)))


def test_the_examples_draw_no_doubt():
    solve(read_market(ROOT / "examples/heirs.csv"))


def test_real_files(real_data):
    for name in ("household-items.csv", "spliddit-5x18.txt", "auctionnet-bids.csv", "adwords-bids.csv"):
        read_market(real_data / name)
    bids = read_market(real_data / "aamas-2021-bids.csv", map={"yes": 2, "maybe": 1, "conflict": 0})
    assert (len(bids.buyers), len(bids.goods), sum(map(len, bids.segments.values()))) == (667, 526, 12918)
    bids = solved(real_data / "ai-conference-bids.cat", "--map", "Yes=2", "--map", "Maybe=1", "--map", "No=0")
    assert (len(bids.buyers), len(bids.goods), bids.segments[29]["Paper 0"]) == (31, 54, ((2, None),))


def test_a_doubt_follows_the_result_of_every_command_and_stands_in_the_report(save):
    path = save("1,2,3\n3,1,2")
    for line in (
        "solve m.csv -o report.html",
        "solve m.csv -o c.json",
        "check m.csv c.json",
        "path m.csv --buyer 0 --good 0 --from 1 --to 2",
        "batch m.csv -o out --jobs 1",
    ):
        result = run(*line.split())
        assert (result.exit_code, result.output.count("warning:")) == (0, 1)
        assert result.output.splitlines()[-1].startswith("warning: m.csv: the values look like ranks")
        assert "warning" not in result.stdout
    assert "look like ranks" in Path("report.html").read_text()
    with pytest.warns(DoubtWarning, match="--ranks") as caught:
        read_market(path)
    assert caught[0].filename == __file__
    with pytest.raises(InputError, match="--ranks"):
        read_market(path, strict=True)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (pd.DataFrame(GRID, columns=["userId", "movieId", "rating", "timestamp"]), "'userId' and 'movieId'"),
        (pd.DataFrame(GRID[:2], columns=["user", "item", "x", "y"]), "from_segments"),
        (np.array(GRID), "from_segments"),
        (np.array([[at // 10, at % 10, 3] for at in np.random.default_rng(0).permutation(100)]), "from_segm"),
        (np.array(GRID)[:, 2:], "column 1 is read as a good, but may hold times"),
        (np.array([[1, 2, 3], [3, 1, 2]]), "ranks"),
        (pd.DataFrame({"tea": [1, 2], "budget": [5, 6]}), "the budgets"),
        (pd.DataFrame({"tea": [1, 2], "student_id": [5, 6]}), "the buyers' names"),
        (pd.DataFrame({"Progress": [100, 80], "Finished": [1, 0], "tea": [1, 2]}), "survey"),
    ],
)
def test_frames_and_arrays_draw_the_same_doubts(tmp_path, values, message):
    with pytest.warns(DoubtWarning, match=message):
        market = Market(values)
    assert len(solve(market)._doubts.found) == 1
    Market(np.asarray(values).tolist())


def test_bids_are_doubted_only_where_they_are_overpaid():
    bids = pd.Series([1, 2], name="bid")
    solve(Market.from_segments(["ann", "bo"], ["ad", "ad"], bids, budgets="1/2"))
    market = Market.from_segments(["ann", "bo"], ["ad", "ad"], bids, budgets=100)
    with pytest.warns(DoubtWarning, match="quasi-linear"):
        assert solve(market).prices == {"ad": 200}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert len(solve_many([market], jobs=1)[0]._doubts.found) == len(caught) == 1


def test_the_flag_that_settles_every_column_is_advised_only_for_them_all(tmp_path):
    rows = [
        "name,timestamp,slots,mon,tue",
        "ann,1709371201,1,0,3",
        "bo,1709371555,2,3,0",
        "cy,1709372001,1,5,7",
    ]
    (tmp_path / "form.csv").write_text("\n".join(rows))
    with pytest.warns(DoubtWarning) as caught:
        read_market(tmp_path / "form.csv")
    assert [str(doubt.message).rpartition("; ")[2] for doubt in caught] == [
        "if all that are in doubt are goods, say --column 'good=*'"
    ] * 2


def test_the_advice_on_exponents_and_shares_keeps_their_numbers(save):
    exponents = save("buyer,tea,rice,rho\nann,1,2,0.5\nbo,2,1,0.25")
    meant = solved(exponents, *advice(exponents)[0]).to_dict()
    assert (meant["model"], meant["rho"]) == ("ces", {"ann": "1/2", "bo": "1/4"})
    shares, flags = save("person,wash,cook,share\nann,1,2,1\nbo,2,1,3"), ("--model", "chores")
    assert solved(shares, *flags, *advice(shares, *flags)[0]).budgets == {"ann": 1, "bo": 3}
