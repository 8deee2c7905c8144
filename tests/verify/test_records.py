from collections.abc import Hashable
from dataclasses import FrozenInstanceError, fields

import pytest

from verify.certificates.certificate import Certificate
from verify.conditions.violation import Reporter, Violation
from verify.market.claim import Claim, Submission
from verify.market.data import MarketData
from verify.market.segments import Segments
from verify.numbers.column import Column
from verify.reading.statement import Statement
from verify.reading.tables import Cells
from verify.smooth.core import Core
from verify.smooth.equilibrium import SmoothEquilibrium
from verify.smooth.judged import JudgedClaim
from verify.smooth.market import SmoothMarket
from verify.verdicts.obstruction import Obstruction

OF_ARRAYS = [Column, MarketData, Segments]
OF_CLAIMS = [Certificate, Claim, JudgedClaim, Obstruction, Reporter, SmoothEquilibrium, Submission, Violation]


@pytest.mark.parametrize("record", [*OF_ARRAYS, *OF_CLAIMS, Cells, Core, SmoothMarket, Statement])
def test_what_was_checked_cannot_be_reassigned(record):
    names = [field.name for field in fields(record)]
    with pytest.raises(FrozenInstanceError):
        setattr(record(**dict.fromkeys(names)), names[0], None)


@pytest.mark.parametrize("record", OF_ARRAYS)
def test_records_of_arrays_do_not_claim_to_be_hashable(record):
    assert not issubclass(record, Hashable)
