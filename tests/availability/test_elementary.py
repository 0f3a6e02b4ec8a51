"""The kernel's own exponentials and logarithms, against NumPy's."""

import numba
import numpy as np
import pytest

from dormant.availability.kernel.elementary import failed_between, log2


@numba.njit
def failed_by(hazards):
    out = np.empty_like(hazards)
    failed_between(np.zeros_like(hazards), hazards, len(hazards), out)
    return out


@numba.njit
def logs_of(values):
    return [log2(value) for value in values]


@pytest.mark.parametrize("place", [0, 12, 23])
def test_one_large_hazard_among_small_ones_keeps_its_digits(place):
    for largest in np.geomspace(1e-15, 100, 2000):
        hazards = np.geomspace(1e-18, min(largest, 1e-4), 24)
        hazards[place] = largest
        np.testing.assert_allclose(failed_by(hazards), -np.expm1(-hazards), rtol=1e-13)


def test_logarithms():
    values = np.geomspace(1e-12, 1e6, 5000)
    np.testing.assert_allclose(logs_of(values), np.log2(values), rtol=1e-15, atol=1e-15)
