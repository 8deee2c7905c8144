import numpy as np
import pytest

from lcp.arrays.groups import Groups


@pytest.mark.parametrize("run", [1, 100])
def test_groups_whose_members_stand_in_several_runs_or_that_have_none(run):
    random = np.random.default_rng(0)
    owner = np.repeat(random.choice([0, 1, 3, 4], 5000 // run), run)
    amounts, groups = random.integers(-1000, 0, len(owner)).astype(float), Groups(owner, 6)
    members = [amounts[owner == group].tolist() for group in range(6)]
    assert groups.sums(amounts).tolist() == list(map(sum, members))
    assert groups.largest(amounts).tolist() == [max(own, default=-np.inf) for own in members]
    assert np.array_equal(groups.to_members(10 * np.arange(6)), 10 * owner)
