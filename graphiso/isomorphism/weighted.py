"""`check` with a weight: the usual pipeline on bands of weights, then a search within the tolerance if need be."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from graphiso._base import Monitor
from graphiso.certificates import Certificate, issue
from graphiso.graph import Attributes, Graph, Indices
from graphiso.isomorphism.comparison import Comparison, Settings, proof_of
from graphiso.isomorphism.reasons import Reason
from graphiso.isomorphism.result import CheckResult, Method, Verdict
from graphiso.isomorphism.weights import BAND, WeightMatrices
from graphiso.search import compare, encode

_LISTED_CASES = 100  # nodes of the search that a proof in version 1 may take, where one in version 2 is at hand


class WeightedComparison(Comparison):
    def __init__(
        self, a: Graph, b: Graph, attributes: Attributes, weight: str, settings: Settings, monitor: Monitor
    ) -> None:
        self.weight, self.named = weight, attributes
        self.weights = WeightMatrices(a, b, weight, settings.gamma)
        self._banded = self.weights.banded(attributes)
        super().__init__(*self._banded, settings, monitor)

    def yes(self, step: str, image: Indices) -> CheckResult:
        gamma = self.settings.gamma
        if self.weights.distance(image) > self.weights.gamma:
            if step != "presolve" and self.settings.method not in (Method.AUTO, Method.SEARCH):
                return self.undecided(f"the permutation that {step} reached is not within gamma, which proves nothing")
            from graphiso.isomorphism.tolerance import ToleranceSearch

            self.monitor.begin("search")
            search = ToleranceSearch(self.encoded(self.a), self.encoded(self.b), self.weights, self.monitor)
            found = search.run()
            if step != "presolve":
                step = "search"
            if found is None:
                reason = Reason(f"the edges correspond, but every mapping has ||PA - BP||_1 above gamma = {gamma:g}")
                if not search.took_shortcut:
                    return super().no(step, reason, search.proof())
                envelope = self._envelope(Verdict.NOT_ISOMORPHIC)
                prover = partial(_certify_shortcuts, envelope, self._banded, self.weights, search.proof())
                return replace(super().no(step, reason), _prover=prover)
            image = found
        distance = self.weights.distance(image) / self.weights.scale
        reason_text = f"the edges correspond, and ||PA - BP||_1 = {distance:.3g} is within gamma = {gamma:g}"
        return replace(super().yes(step, image), reason=reason_text)

    def no(self, step: str, reason: Reason, proof: dict[str, Any] | None = None) -> CheckResult:
        # The bands are our own device, so where they alone made the difference, the reason speaks of weights.
        if BAND in reason.text or (step == "presolve" and self._is_balanced_without_bands()):
            reason = Reason(f"no mapping keeps every {self.weight} to within gamma = {self.settings.gamma:g}")
        return super().no(step, reason, proof)

    def _is_balanced_without_bands(self) -> bool:
        return compare(encode(self.a, self.named), encode(self.b, self.named)).is_balanced

    def result(self, verdict: Verdict, reason: str, **details: Any) -> CheckResult:
        result = super().result(verdict, reason, **details)
        return replace(
            result,
            weight=self.weight,
            edge_attrs=self.named.edge,
            ignored_edge_attrs=tuple(key for key in result.ignored_edge_attrs if key != self.weight),
            graphs=self.weights.graphs,
        )

    def prover(self, verdict: Verdict, proof: dict[str, Any] | None) -> Callable[[Monitor], Certificate]:
        # Not a bound method: a result can be pickled, and the monitor's callback often cannot.
        return partial(_certify, self._envelope(verdict), self._banded, proof)

    def _envelope(self, verdict: Verdict) -> Callable[..., Certificate]:
        return partial(
            issue, verdict.value, *self.weights.graphs, self.named, weight=self.weight, gamma=self.settings.gamma
        )


def _certify(
    envelope: Callable[..., Certificate],
    banded: tuple[Graph, Graph, Attributes],
    proof: dict[str, Any] | None,
    monitor: Monitor,
) -> Certificate:
    return envelope(**(proof or proof_of(*banded, monitor)))


def _certify_shortcuts(
    envelope: Callable[..., Certificate],
    banded: tuple[Graph, Graph, Attributes],
    weights: WeightMatrices,
    proof: dict[str, Any],
    monitor: Monitor,
) -> Certificate:
    """In version 1 if the cases that `proof` skips are few enough to list."""
    from graphiso.isomorphism.tolerance import ToleranceSearch, TooManyVisitsError

    a, b, attributes = banded
    search = ToleranceSearch(encode(a, attributes), encode(b, attributes), weights, monitor, shortcuts=False)
    try:
        search.run(_LISTED_CASES)
    except TooManyVisitsError:
        return envelope(**proof)
    return envelope(**search.proof())
