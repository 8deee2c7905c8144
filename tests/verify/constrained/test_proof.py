from dataclasses import replace

import pytest
from flint import fmpq

from tests.verify.constrained.worked import division, group, holdings, market, number, proof, said
from verify.constrained.division import Place
from verify.constrained.findings import LimitedFindings, Optimal
from verify.constrained.impossibility import Impossible
from verify.constrained.proof import ceiling, malformed, unsupported
from verify.constrained.welfare import geometric_mean
from verify.errors import InputError
from verify.market.claim import Submission


def test_the_ceiling_takes_each_term_at_its_best():
    limited = market([[7, 1, 0], [0, 0, 0]], supplies=[3, 2, 5], each=2, at_most=[4, None], at_least=[0, 1])
    assert ceiling(limited, proof([2, 0], [0, 0, 0])) == 2 * 14 + 2 * 2
    assert ceiling(limited, proof([2, 0], [5, 3, 0])) == 3 * 5 + 2 * 3 + 2 * 9
    assert ceiling(limited, proof([1, 0], [0, 0, 0], [3, 0])) == 4 * 3 + 2 * 4
    # A negative price makes pairs of the value 0 gainful: here the second buyer's with goods 1 and 2.
    assert ceiling(limited, proof([0, 0], [3, 1, 0], [0, -3])) == 9 + 2 - 3 + 2 * 2 + 2 * 3
    assert ceiling(limited, proof([0, 0], [0, 0, "-1/2"], [1, 0])) == 4 + 1
    assert ceiling(limited, proof([1, 0], [-1, 1, 0])) == 2 + 2 * 8 + 2 * 1


def test_the_ceiling_counts_groups_and_leaves_out_conflicts():
    limited = market([[7, 5, 9]], groups=[group([0, 1])], forbidden={0: [2]}, must_assign=[0, 1, 0])
    assert ceiling(limited, proof([1], [0, 0, -1], None, {(0, 0): 6})) == 6 + 1
    assert ceiling(limited, proof([1], [0, -2, 0], None, {(0, 0): 7})) == 5


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        (proof([0, "1/2"], [-1], ["1/2", 0], {(0, 0): "1/2"}), None),
        (proof([1, 1], [0], [0, -1]), None),
        (proof([1], [0], [0, 0]), "every buyer must have"),
        (proof([1, 1, 1], [0], [0, 0]), "every buyer must have"),
        (proof([1, 1], [0], [0]), "every buyer must have"),
        (proof([1, 1], []), "every good must have"),
        (proof([1, 1], [0, 0]), "every good must have"),
        (proof([1, "-1/2"], [0]), "the weight is negative: claimed -1/2, required at least 0"),
        (proof([1, 1], [0], [0, "1/2"]), "no upper limit has a price: claimed 1/2, required at most 0"),
        (proof([1, 1], [0], None, {(0, 0): 0}), "not positive: claimed 0, required more than 0"),
        (proof([1, 1], [0], None, {(0, 0): -1}), "not positive"),
    ],
)
def test_malformed(wrong, fault):
    found = said(malformed(market([[1], [1]], at_most=[1, None], groups=[group([0])]), wrong))
    assert [fault in text for text in found] == ([True] if fault else [])


@pytest.mark.parametrize(
    ("rows", "prices", "fault"),
    [
        ([[1, 0], [0, 1]], [3, 2], None),
        ([[1, 0], [0, 1]], [2, 1], None),
        (
            [[1, 0], [0, 1]],
            ["7/2", 2],
            "buyer 0, good 0: the weights and prices call for another number of units: claimed 1, required 0",
        ),
        ([[1, 0], [0, 1]], [2, "1/2"], "buyer 0, good 1"),
        ([[1, 0], [0, 0]], [3, 2], "good 1"),
    ],
)
def test_support(rows, prices, fault):
    found = said(unsupported(division(market([[3, 1], [1, 2]]), rows), proof([1, 1], prices)))
    assert [text[: len(fault or text)] for text in found] == ([fault] if fault else [])


def test_a_share_of_a_tied_pair_is_supported_but_not_slack_in_a_priced_group():
    tied = division(market([[1], [1]], supplies=2, groups=[group([0], 2)]), [["1/2"], ["3/2"]])
    assert not any(unsupported(tied, proof([1, 1], [1])))
    assert "in the group ['0']" in said(unsupported(tied, proof([2, 1], [1], None, {(0, 0): 1})))[0]


def test_geometric_means():
    def enclosed(numbers, budgets):
        return geometric_mean(list(map(number, numbers)), list(map(number, budgets)))

    low, high = enclosed([2, 16], [4, 2])
    assert 4 - fmpq(1, 10**30) < low < 4 < high < 4 + fmpq(1, 10**30)
    assert enclosed([3, 3], [1, 2]) == (3, 3)
    assert enclosed([0, 3], [1, 1]) == enclosed([], []) == (0, 0)


def test_impossible_limits():
    limited = market([[1, 1, 1], [0, 0, 1]], must_assign="all", at_most=[1, 5], forbidden={1: [0, 1]})
    found = Impossible(limited, proof([0, 0], [-1, -1, 0], [1, 0]))
    assert not any(found.violations())
    assert (found.demands, found.needed, found.available) == ({Place(None, 0): 1, Place(None, 1): 1}, 2, 1)
    halved = Impossible(limited, proof([0, 0], ["-1/2", "-1/2", "1/4"], ["1/2", 0]))
    assert (halved.needed, halved.available) == (1, fmpq(3, 4))
    for wrong in (
        proof([0, 0], [-1, 0, 0], [1, 0]),
        proof([0, 0], [-1, -1, 0]),
        proof([-9, 0], [-1, -1, 0], [1, 0]),
    ):
        assert any(Impossible(limited, wrong).violations())
    assert any(Impossible(limited, proof([0, 0], [-1, -1, 5], [1, 0])).violations())


def test_what_is_needed_is_the_lower_limits():
    found = Impossible(market([[1]], supplies=9, must_assign=3, at_most=2), proof([0], [-1], [1]))
    assert (found.needed, found.available) == (3, 2)


# No single swap helps both, but two together do.
SWAPS = market([[0, 11, 2, 10], [0, 12, 1, 10]], at_most=2)
POOR, BETTER = [[1, 1, 0, 0], [0, 0, 1, 1]], [[0, 0, 1, 1], [1, 1, 0, 0]]
SUPPORT = proof([1, 1], [0, 12, 2, 10])


def submitted(rows, tolerance=None, limited=SWAPS):
    return Submission(limited, holdings=holdings(rows), tolerance=tolerance)


def test_an_audit_needs_evidence_either_way():
    optimal, dominated = (
        LimitedFindings(submitted(BETTER), SUPPORT),
        LimitedFindings(submitted(POOR), holdings(BETTER)),
    )
    assert not any(optimal.violations())
    assert not any(dominated.violations())
    assert all(optimal.holds.values())
    assert (optimal.holds["pareto-optimal"], dominated.holds["pareto-optimal"]) == (True, False)
    assert (optimal.prices, dominated.prices) == ([0, 12, 2, 10], None)
    assert [name for name, holds in dominated.holds.items() if holds] == [
        "ef1",
        "efx",
        "proportional",
        "prop1",
    ]
    for rows, evidence in ((POOR, SUPPORT), (POOR, None), (BETTER, holdings(POOR))):
        assert any(LimitedFindings(submitted(rows), evidence).violations())


@pytest.mark.parametrize(
    "wrong", [proof([0, 0], [0] * 4), proof([1], [0] * 4), proof([1, 0], [0] * 4, [2, 0])]
)
def test_a_proof_must_weigh_every_claimant(wrong):
    assert any(LimitedFindings(submitted([[0, 1, 0, 1]]), wrong).violations())


def test_negative_weights_prove_nothing():
    assert any(LimitedFindings(submitted([]), proof([-1, -1], [0] * 4)).violations())


def test_an_infeasible_allocation_has_no_property():
    found = LimitedFindings(submitted([[1, 1, 1, 0]]), SUPPORT)
    assert not any(found.violations())
    assert not any(found.holds.values())
    assert (len(found.infeasibility), len(found.holds), found.prices) == (1, 6, None)


def test_shares_are_audited_unless_groups_overlap():
    rows, support = [["1/2", 0, 1], ["1/2", 0, 0]], proof([1, 1], [1, 0, 1])
    apart = market([[1, 0, 1], [1, 0, 1]], groups=[group([0, 1])])
    assert not any(LimitedFindings(submitted(rows, None, apart), support).violations())
    overlapping = market([[1, 0, 1], [1, 0, 1]], groups=[group([0, 1]), group([1, 2])])
    assert not any(LimitedFindings(submitted([[1, 0, 1]], None, overlapping), support).violations())
    with pytest.raises(InputError, match="only an allocation of whole units"):
        any(LimitedFindings(submitted(rows, None, overlapping), support).violations())


def test_what_check_confirms():
    noisy = [[0, 0, 1, "999/1000"], [1, 1, 0, 0]]
    exact, near = Optimal(submitted(BETTER), SUPPORT), Optimal(submitted(noisy, fmpq(1, 100)), SUPPORT)
    assert not any(exact.violations())
    assert not any(near.violations())
    assert (exact.status, near.status, exact.question) == ("exact", "within tolerance", exact.submission)
    for rows in (noisy, POOR, [[1, 0, 1, 1], [0, 1, 0, 0]]):
        assert any(Optimal(submitted(rows), SUPPORT).violations())
    for submission in (Submission(SWAPS), replace(exact.submission, prices=SUPPORT.prices)):
        with pytest.raises(InputError, match="no equilibrium prices"):
            any(Optimal(submission, SUPPORT).violations())
