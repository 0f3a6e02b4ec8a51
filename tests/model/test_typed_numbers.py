"""Numbers, durations and rates as people type them."""

import re

import pytest

from dormant import InputError
from dormant.model.values.quantities import parse_duration, parse_number, parse_rate


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        *((parse_number, text, 5e6) for text in ("5M", "$5m", "5 million", "5 M€", "0.005bn")),
        *((parse_number, text, 1500) for text in ("1.5k", "1,5 K", "$1.5k")),
        *((parse_number, text, 1e-3) for text in ("1/1000", "1 in 1,000", "10^-3")),
        (parse_number, "1.1k", 1100),
        (parse_number, "2.5 \u00d7 10\u207b\u2076", 2.5e-6),
        *((parse_duration, text, 1) for text in ("annual", "Annually", "every year", "12-monthly")),
        *((parse_duration, text, 5) for text in ("every 5 years", "5-year", "5 yearly")),
        *((parse_duration, text, 0.5) for text in ("semi-annual", "twice a year", "1/2 y")),
        (parse_duration, "monthly", 1 / 12),
        (parse_duration, "quarterly", 0.25),
        (parse_duration, "87.6k h", 10),
        *((parse_rate, text, 0.001) for text in ("1/1000 /y", "1/1000 y", "1 in 1000 years")),
        *((parse_rate, text, 2e-6 * 8760) for text in ("2 per million hours", "2 / 10^6 h")),
    ],
)
def test_what_is_read(parse, text, value):
    assert parse(text) == value


@pytest.mark.parametrize(
    ("parse", "text", "said"),
    [
        (parse_number, "5m", "For millions, write 5M"),
        (parse_number, "1,500k", "ambiguous"),
        (parse_number, "1/0", "not a finite number"),
        (parse_number, "5 km", "not a number"),
        (parse_duration, "6M", "months or minutes"),
        (parse_duration, "bi-monthly", "two senses"),
        (parse_duration, "1 1/2 y", "not a number"),
        (parse_rate, "1/1000", "has no unit"),
        (parse_rate, "annual", "is not a rate"),
    ],
)
def test_what_is_refused(parse, text, said):
    with pytest.raises(InputError, match=re.escape(said)):
        parse(text)
