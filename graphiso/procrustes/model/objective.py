"""The objective: a weighted sum of norms, where the first term may have a free scale and translation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from graphiso._base import Matrix, Vector, choice, nonnegative
from graphiso.errors import InputError
from graphiso.procrustes.model.maps import Map
from graphiso.procrustes.model.norms import Norm, norm_of


class Term:
    """weight * ||map(X)||."""

    def __init__(self, map: Map, norm: str = "fro", weight: float = 1.0) -> None:
        if not isinstance(map, Map):
            raise InputError(f"expected a map such as standard(A, C), not a {type(map).__name__}")
        self.map = map
        self.norm = choice(Norm, norm, "norm")
        self.weight = nonnegative(weight, "the weight of a term")


class Fit(NamedTuple):
    """A candidate. Every term sees scale * X; `translation` is added to each row of the first one's image."""

    X: Matrix
    scale: float = 1.0
    translation: Vector | None = None


@dataclass(frozen=True)
class Objective:
    terms: Sequence[Term]
    has_scale: bool
    has_translation: bool

    @property
    def is_frobenius(self) -> bool:
        return len(self.terms) == 1 and self.terms[0].norm is Norm.FROBENIUS

    @cached_property
    def mask(self) -> Matrix:
        first = self.terms[0].map
        return np.ones_like(first.target) if first.mask is None else first.mask

    @cached_property
    def target_size(self) -> float:
        return sum(term.weight * float(np.linalg.norm(term.map.target)) for term in self.terms)

    @cached_property
    def gain(self) -> float:
        return sum(term.weight * term.map.gain() for term in self.terms)

    def residuals(self, fit: Fit) -> list[Matrix]:
        residuals = [term.map(fit.scale * fit.X) for term in self.terms]
        if fit.translation is not None:
            residuals[0] = residuals[0] - self.mask * fit.translation
        return residuals

    def value(self, fit: Fit) -> float:
        pairs = zip(self.terms, self.residuals(fit), strict=True)
        return sum(term.weight * norm_of(R, term.norm) for term, R in pairs)

    def least_squares(self, X: Matrix) -> Fit:
        """X with the scale and translation that suit the first term best in the Frobenius norm."""
        if not (self.has_scale or self.has_translation):
            return Fit(X)
        first = self.terms[0].map
        scale = 1.0
        if self.has_scale:
            image = self.centred(first.image(X))
            scale = max(0.0, float(np.vdot(image, first.target) / (np.vdot(image, image) or 1.0)))
        return Fit(X, scale, self.offset(first(scale * X)) if self.has_translation else None)

    def offset(self, R: Matrix) -> Vector:
        """The translation that explains most of the first term's residual R."""
        weights = (self.mask**2).sum(axis=0)
        offset: Vector = (self.mask * R).sum(axis=0) / np.where(weights > 0, weights, 1.0)
        return offset

    def centred(self, R: Matrix) -> Matrix:
        return R - self.mask * self.offset(R) if self.has_translation else R
