import pytest

from shearcheck.checks.books import book_for
from worked_cases import read_cases


@pytest.mark.parametrize("case", read_cases(), ids=lambda case: case.name)
def test_worked_case(case):
    assert case.differences(book_for(case.code)) == []
