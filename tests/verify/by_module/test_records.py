from collections.abc import Hashable
from dataclasses import FrozenInstanceError, fields

import pytest

from verify.certificate import Answer, Certificate
from verify.claim import Claim
from verify.column import Column
from verify.market import MarketData
from verify.obstruction import Obstruction
from verify.segments import Segments
from verify.shapes import Cells
from verify.violation import Reporter, Violation

OF_ARRAYS = [Column, MarketData, Segments]


@pytest.mark.parametrize(
    "record", [*OF_ARRAYS, Answer, Cells, Certificate, Claim, Obstruction, Reporter, Violation]
)
def test_what_was_checked_cannot_be_reassigned(record):
    names = [field.name for field in fields(record)]
    with pytest.raises(FrozenInstanceError):
        setattr(record(*names), names[0], None)


@pytest.mark.parametrize("record", OF_ARRAYS)
def test_records_of_arrays_do_not_claim_to_be_hashable(record):
    assert not issubclass(record, Hashable)
