"""What the user asked of one solve."""

from __future__ import annotations

import enum
from typing import NamedTuple

from graphiso.procrustes.methods.heuristics import EPSILON, LOG_DET_DELTA


class Method(enum.StrEnum):
    AUTO = "auto"
    RELAXATION = "relaxation"
    TRACE = "trace"
    LOG_DET = "log-det"
    CONVEX_ITERATION = "convex-iteration"
    RANK_REDUCTION = "rank-reduction"


class Options(NamedTuple):
    """The arguments of `Problem.solve`, checked."""

    method: Method
    solver: str | None
    gamma: float | None
    gap: float
    restarts: int
    max_nodes: int | None
    seed: int
    epsilon: float = EPSILON
    delta: float | None = None
    log_det_delta: float = LOG_DET_DELTA
