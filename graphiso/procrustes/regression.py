"""Orthogonal least squares regression, for feature extraction."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from graphiso._base import Matrix, as_matrix
from graphiso.errors import InputError, SolverError
from graphiso.procrustes.model import Orthogonal, standard
from graphiso.procrustes.problem import Problem

if TYPE_CHECKING:
    from sklearn.utils import Tags

Labels: TypeAlias = NDArray[Any]
"""Names of classes, of the type that the user gave: numbers, text or other objects."""

Setting: TypeAlias = str | int | float | None
"""The value of one of the constructor's arguments."""

_DEFAULTS = {"norm": "fro", "method": "auto", "seed": 0, "timeout": None}


class OrthogonalRegression:
    """Finds one orthonormal direction for each class, along which the samples best show their class.

    It minimises ||K - S W|| over W'W = I, where S holds the centred samples and K the centred class indicators.
    With more classes than features, W W' = I instead. It passes scikit-learn's estimator checks and works in its
    pipelines, without needing it.

    Parameters
    ----------
    norm : str
        As for `Problem`.
    method, seed, timeout
        As for `Problem.solve`.

    Attributes
    ----------
    components_ : ndarray
        W', with a row for each class.
    classes_ : ndarray
        The labels, sorted.
    mean_, intercept_ : ndarray
        The samples' mean, and what ``X @ components_.T`` lacks to estimate the indicators.
    solution_ : Solution
        The value, the proved bound and the status.
    n_features_in_ : int
        How many columns the samples had.
    feature_names_in_ : ndarray
        Their names, if they came in a data frame whose columns are named by text.

    Examples
    --------
    >>> from graphiso import procrustes as pp
    >>> samples = [[1, 0, 3], [1, 0.1, 3], [0, 1, 3], [0.1, 1, 3]]
    >>> model = pp.OrthogonalRegression().fit(samples, ["a", "a", "b", "b"])
    >>> model.predict([[0.9, 0.2, 3]]).tolist()
    ['a']
    """

    def __init__(self, norm: str = "fro", *, method: str = "auto", seed: int = 0, timeout: float | None = None) -> None:
        self.norm = norm
        self.method = method
        self.seed = seed
        self.timeout = timeout

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Find the directions.

        Parameters
        ----------
        X : array_like
            A row for each sample. A sparse matrix is made dense.
        y : array_like
            Each sample's class.

        Returns
        -------
        OrthogonalRegression
            This object.

        Raises
        ------
        InputError
            If X is not a finite real matrix, or y is not one label for each sample.
        SolverError
            If the chosen method finds no orthogonal W.
        """
        samples = _samples(X)
        classes, codes = _classes(y, *samples.shape)
        indicators, mean = np.eye(len(classes))[codes], samples.mean(axis=0)
        problem = Problem(standard(samples - mean, indicators - indicators.mean(axis=0)), self.norm, Orthogonal())
        solution = problem.solve(self.method, seed=self.seed, timeout=self.timeout)
        if solution.X is None or solution.violation > 1e-6:
            raise SolverError(f'"{self.method}" found no orthogonal solution ({solution.status})')
        self.classes_, self.mean_, self.n_features_in_ = classes, mean, samples.shape[1]
        self.solution_, self.components_ = solution, solution.X.T
        self.intercept_ = indicators.mean(axis=0) - mean @ solution.X
        vars(self).pop("feature_names_in_", None)
        if names := _column_names(X):
            self.feature_names_in_ = np.array(names, object)
        return self

    def transform(self, X: ArrayLike) -> Matrix:
        """The centred samples along the components.

        Parameters
        ----------
        X : array_like
            A row for each sample, with the columns of the fit.

        Returns
        -------
        ndarray
            A row for each sample and a column for each class.

        Raises
        ------
        InputError
            If the columns are not those of the fit, or there was no fit. The latter is scikit-learn's
            `NotFittedError` too, where that is installed.
        """
        self._require_fit()
        samples = _samples(X)
        if samples.shape[1] != self.n_features_in_:
            raise InputError(
                f"X has {samples.shape[1]} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input"
            )
        names, fitted = _column_names(X), list(getattr(self, "feature_names_in_", ()))
        if names != fitted and sorted(names) == sorted(fitted):
            raise InputError(f"X has the columns of the fit in another order; theirs was {', '.join(fitted)}")
        features: Matrix = (samples - self.mean_) @ self.components_.T
        return features

    def fit_transform(self, X: ArrayLike, y: ArrayLike) -> Matrix:
        """`fit`, then `transform` of the same samples."""
        return self.fit(X, y).transform(X)

    def predict(self, X: ArrayLike) -> Labels:
        """For each sample, the class whose indicator the regression comes closest to. It raises as `transform` does."""
        scores = self.transform(X) + self.mean_ @ self.components_.T + self.intercept_
        return np.asarray(self.classes_[scores.argmax(axis=1)])

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Names for the columns of `transform`, in scikit-learn's manner. They do not depend on `input_features`."""
        self._require_fit()
        return np.array([f"{type(self).__name__.lower()}{k}" for k in range(len(self.classes_))], object)

    def get_params(self, deep: bool = True) -> dict[str, Setting]:
        """The constructor's arguments by name. None is an estimator, so `deep` changes nothing."""
        return {name: getattr(self, name) for name in _DEFAULTS}

    def set_params(self, **parameters: Setting) -> Self:
        """Change the constructor's arguments for the next `fit`. An unknown name raises `InputError`."""
        for name, value in parameters.items():
            if name not in _DEFAULTS:
                raise InputError(f'there is no parameter "{name}"; choose from {", ".join(_DEFAULTS)}')
            setattr(self, name, value)
        return self

    def __repr__(self) -> str:
        changed = (f"{name}={value!r}" for name, value in self.get_params().items() if value != _DEFAULTS.get(name))
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Tags:
        from sklearn.utils import InputTags, Tags, TargetTags, TransformerTags

        return Tags(
            estimator_type=None,
            target_tags=TargetTags(required=True),
            transformer_tags=TransformerTags(),
            input_tags=InputTags(sparse=True),
        )

    def _require_fit(self) -> None:
        if not hasattr(self, "components_"):
            raise _not_fitted("call fit before transform or predict")


class _NotNumbersError(InputError, TypeError):
    """scikit-learn expects a TypeError where an entry is neither a number nor text."""


def _not_fitted(message: str) -> InputError:
    return _not_fitted_type()(message)


@functools.cache
def _not_fitted_type() -> type[InputError]:
    """Made on first use, because scikit-learn is optional and slow to import."""
    try:
        from sklearn.exceptions import NotFittedError
    except ImportError:
        return InputError
    members = {"__reduce__": lambda error: (_not_fitted, error.args)}
    return type("NotFittedError", (InputError, NotFittedError), members)


def _samples(X: Any) -> Matrix:
    """The messages hold the phrases that scikit-learn's users and checks look for."""
    try:
        array = np.asarray(X.toarray() if hasattr(X, "toarray") else X)
        if array.dtype == object:
            array = array.astype(float)
    except TypeError as error:
        raise _NotNumbersError(f"X must be a matrix of numbers: {error}") from None
    except ValueError as error:
        raise InputError(f"X must be a matrix of numbers, with rows of equal length: {error}") from None
    if array.dtype.kind == "c":
        raise InputError("Complex data not supported: X must be real")
    if array.ndim == 1:
        raise InputError("X must have a row for each sample. Reshape your data: X.reshape(1, -1) is one sample")
    if array.ndim == 2 and not array.size:
        lacking = "feature" if len(array) else "sample"
        raise InputError(f"X has 0 {lacking}(s) (shape={array.shape}) while a minimum of 1 is required.")
    return as_matrix(array, "X")


def _classes(y: Any, samples: int, features: int) -> tuple[Labels, NDArray[np.intp]]:
    if y is None:
        raise InputError("fit requires y to be passed, but the target y is None")
    labels = np.asarray(y)
    if labels.shape not in ((samples,), (samples, 1)):
        raise InputError(f"y must have one label for each of the {samples} samples")
    if (labels != labels).any():
        raise InputError(f"y has NaN for sample {np.flatnonzero(labels != labels)[0] + 1}")
    try:
        classes, codes = np.unique(labels.ravel(), return_inverse=True)
    except TypeError:
        raise InputError("the labels in y must be all numbers or all text") from None
    if len(classes) > features and classes.dtype.kind == "f" and (classes != np.rint(classes)).any():
        raise InputError(f"y must name classes, but it looks continuous, with {len(classes)} different values")
    return classes, codes


def _column_names(X: Any) -> list[str]:
    names = list(getattr(X, "columns", ()))
    return names if all(isinstance(name, str) for name in names) else []
