"""Orthogonal least squares regression, for feature extraction."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Matrix, as_matrix
from graphiso.errors import InputError, SolverError
from graphiso.procrustes.model import Orthogonal, standard
from graphiso.procrustes.problem import Problem

_PARAMETERS = ("norm", "method", "seed", "timeout")


class OrthogonalRegression:
    """Finds one orthonormal direction for each class, along which the samples best show their class.

    It minimises ||K - S W|| over W'W = I, where S holds the centred samples and K the centred class indicators.
    It follows scikit-learn's conventions and works in its pipelines, without needing it. After `fit`,
    `components_` is W', and `solution_` has the value and the proved bound.
    """

    def __init__(self, norm: str = "fro", *, method: str = "auto", seed: int = 0, timeout: float | None = None) -> None:
        self.norm, self.method, self.seed, self.timeout = norm, method, seed, timeout

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        samples, labels = as_matrix(X, "X"), np.asarray(y)
        if labels.shape != (len(samples),):
            raise InputError(f"y must have one label for each of the {len(samples)} samples")
        classes, codes = np.unique(labels, return_inverse=True)
        if len(classes) > samples.shape[1]:
            raise InputError(f"{len(classes)} classes need as many features, but X has {samples.shape[1]}")
        indicators, mean = np.eye(len(classes))[codes], samples.mean(axis=0)
        problem = Problem(standard(samples - mean, indicators - indicators.mean(axis=0)), self.norm, Orthogonal())
        solution = problem.solve(self.method, seed=self.seed, timeout=self.timeout)
        if solution.X is None or solution.violation > 1e-6:
            raise SolverError(f'"{self.method}" found no orthogonal solution ({solution.status})')
        self.classes_, self.mean_, self.n_features_in_ = classes, mean, samples.shape[1]
        self.solution_, self.components_ = solution, solution.X.T
        self.intercept_ = indicators.mean(axis=0) - mean @ solution.X
        return self

    def transform(self, X: ArrayLike) -> Matrix:
        """The centred samples along the components."""
        if not hasattr(self, "components_"):
            raise InputError("call fit before transform or predict")
        samples = as_matrix(X, "X")
        if samples.shape[1] != self.n_features_in_:
            raise InputError(f"X has {samples.shape[1]} features, but the fit had {self.n_features_in_}")
        features: Matrix = (samples - self.mean_) @ self.components_.T
        return features

    def fit_transform(self, X: ArrayLike, y: ArrayLike) -> Matrix:
        return self.fit(X, y).transform(X)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The class whose indicator the regression comes closest to."""
        scores = self.transform(X) + self.mean_ @ self.components_.T + self.intercept_
        return np.asarray(self.classes_[scores.argmax(axis=1)])

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _PARAMETERS}

    def set_params(self, **parameters: Any) -> Self:
        for name, value in parameters.items():
            if name not in _PARAMETERS:
                raise InputError(f'there is no parameter "{name}"; choose from {", ".join(_PARAMETERS)}')
            setattr(self, name, value)
        return self

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import Tags, TargetTags, TransformerTags

        return Tags(estimator_type=None, target_tags=TargetTags(required=True), transformer_tags=TransformerTags())
