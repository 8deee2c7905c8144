import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"
PRINTED = {
    "certify_cvxpy.py": ["ACCEPTED within tolerance 0.001", "exact: False"],
    "repair_proportional_response.py": ["ACCEPTED within tolerance 0.01", "Certified exact equilibrium"],
    "catch_a_wrong_solver.py": ["market = Market([[1, 1]], supplies=[", "caught"],
}


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.py")), ids=lambda file: file.name)
def test_examples(example, capsys):
    runpy.run_path(str(example))
    printed = capsys.readouterr().out
    assert [line for line in PRINTED[example.name] if line not in printed] == [], printed
