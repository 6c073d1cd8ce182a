"""The form of growth, from Python."""

import pickle

import numpy as np
import pytest

import ndevm

SIZES = 2.0 ** np.arange(4, 16)


def test_the_form_is_named_and_predicts() -> None:
    found = ndevm.fit(SIZES, 7 + 3 * SIZES * np.log(SIZES), predict=10**6)
    assert found.model and found.prediction
    assert found.model == pytest.approx(("x log x", 7, 3, 1, 1))
    assert found.prediction.t == pytest.approx(7 + 3e6 * np.log(1e6))
    assert (found.rivals, found.changes, len(found)) == ((), (), 8)
    assert pickle.loads(pickle.dumps(found)).model == found.model


def test_a_change_has_the_model_below_it() -> None:
    (change,) = ndevm.fit(SIZES, SIZES * np.where(SIZES > 1000, 3, 1)).changes
    assert (change.low, change.high, change.model_below.form) == (512, 1024, "x")


def test_no_form_gives_no_prediction() -> None:
    found = ndevm.fit(SIZES, [1, 5] * 6, predict=10**6)
    assert (found.model, found.no_model, found.prediction) == (None, "no form fits", None)
    with pytest.raises(ValueError, match="above 0"):
        ndevm.fit(SIZES, SIZES, predict=0)
