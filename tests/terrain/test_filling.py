import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gridwind.terrain.filling import continue_smoothly


@given(st.integers(1, 40), st.integers(1, 40), st.floats(0, 1), st.booleans())
def test_data_stay_and_the_fill_is_bounded(rows, columns, share, keep_slope):
    random = np.random.default_rng(rows * columns)
    field = random.uniform(100, 200, (rows, columns)).astype("float32")
    known = random.random(field.shape) < share
    known[rows // 2, columns // 3] = True
    filled = continue_smoothly(np.where(known, field, np.nan), known, keep_slope=keep_slope)
    np.testing.assert_array_equal(filled[known], field[known])
    overshoot = 100 if keep_slope else 1e-3
    assert 100 - overshoot <= filled.min() <= filled.max() <= 200 + overshoot


def test_ripples_at_the_edge_leave_no_stripes():
    # Symmetric about the side borders, which are mirrors: else there is a long wave too.
    ripples = np.tile(10 * np.cos((np.arange(128) + 0.5) * 2 * np.pi / 8), (128, 1)).astype("float32")
    known = np.indices(ripples.shape)[0] < 50
    filled = continue_smoothly(ripples, known, keep_slope=True)
    assert np.abs(np.diff(filled[62:], axis=1)).max() < 0.02 * np.abs(np.diff(ripples, axis=1)).max()
