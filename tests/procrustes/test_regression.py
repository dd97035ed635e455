"""Orthogonal regression on real data."""

import pickle

import numpy as np
import pytest
import scipy.io

from graphiso import InputError
from graphiso import procrustes as pp


@pytest.mark.parametrize("norm", ["fro", "l1"])
def test_regression_in_a_scikit_learn_pipeline(norm):
    from sklearn.datasets import load_wine
    from sklearn.model_selection import cross_val_score
    from sklearn.neighbors import NearestCentroid
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import StandardScaler

    X, y = load_wine(return_X_y=True)
    pipeline = make_pipeline(StandardScaler(), pp.OrthogonalRegression(norm), NearestCentroid())
    assert cross_val_score(pipeline, X, y, cv=2).mean() > 0.8
    model = pipeline.fit(X, y)[1]
    assert np.allclose(model.components_ @ model.components_.T, np.eye(3))
    assert model.transform(X).shape == (len(X), 3)


def test_the_yale_faces_are_solved_to_a_proved_optimum(data):
    faces = scipy.io.loadmat(data / "faces" / "Yale_32x32.mat")
    samples = faces["fea"].reshape(165, 16, 2, 16, 2).mean(axis=(2, 4)).reshape(165, 256) / 255
    model = pp.OrthogonalRegression().fit(samples, faces["gnd"].ravel())
    assert (model.solution_.status, model.solution_.method) == ("optimal", "first-order")
    assert (model.predict(samples) == faces["gnd"].ravel()).mean() > 0.95


@pytest.mark.filterwarnings("ignore:.*does not inherit", "ignore:Skipping check")
def test_scikit_learns_own_checks_pass():
    from sklearn.utils.estimator_checks import check_estimator

    results = check_estimator(pp.OrthogonalRegression(), on_fail=None)
    assert len(results) > 40
    assert [result["check_name"] for result in results if result["status"] == "failed"] == []


def test_an_unfitted_model_raises_both_our_error_and_scikit_learns():
    from sklearn.exceptions import NotFittedError

    with pytest.raises(InputError, match="call fit") as caught:
        pp.OrthogonalRegression().predict([[1.0]])
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), NotFittedError)


def test_more_classes_than_features_give_orthonormal_columns():
    centres = np.array([[2, 0], [-1, 2], [-1, -2]])
    labels = np.arange(30) % 3
    samples = centres[labels] + 0.1 * np.random.default_rng(0).normal(size=(30, 2))
    model = pp.OrthogonalRegression().fit(samples, labels)
    assert np.allclose(model.components_.T @ model.components_, np.eye(2))
    assert (model.predict(samples) == labels).all()
    with pytest.raises(InputError, match="continuous"):
        model.fit(samples, samples[:, 0])


def test_a_frames_columns_in_another_order_are_refused():
    import pandas as pd

    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(8, 3)), columns=["a", "b", "c"])
    model = pp.OrthogonalRegression().fit(frame, np.arange(8) % 2)
    with pytest.raises(InputError, match="another order"):
        model.transform(frame[["b", "a", "c"]])
