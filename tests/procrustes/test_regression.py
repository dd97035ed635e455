"""Orthogonal regression on real data."""

import numpy as np
import pytest
import scipy.io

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
