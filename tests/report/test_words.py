import pytest
from hypothesis import given
from hypothesis import strategies as st

from dormant.model.values.quantities import parse_duration
from dormant.report import words


@pytest.mark.parametrize(
    ("years", "text"),
    [(1 / 12, "1 mo"), (0.08353, "1.002 mo"), (4.9996, "4.9996 y"), (1.052, "12.6 mo"), (5, "5 y")],
)
def test_only_a_whole_interval_reads_as_one(years, text):
    assert words.duration(years) == text


@given(st.floats(1e-4, 900))
def test_a_duration_reads_back_to_three_figures(years):
    assert parse_duration(words.duration(years)) == pytest.approx(years, rel=5e-3)
