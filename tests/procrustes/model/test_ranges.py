"""Ranges of matrices at the ends of the floats."""

import numpy as np
import pytest

from graphiso.procrustes.model import Dyadic, range_of


@pytest.mark.parametrize("entry", [5e-324, np.inf, np.nan])
def test_a_column_that_cannot_be_scaled_gives_no_range(entry):
    N = np.array([[1.0, entry], [2.0, 0.0]])
    assert range_of(N, np.zeros_like(N), lambda: Dyadic.of(N), 1e-9) is None
