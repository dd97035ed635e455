"""The search for a pose: cheap starts first, until one fits far better than chance would."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from graphiso.permutations.registration.anchors import neighbour_lists, outer_poses, patch_poses, scattered_poses
from graphiso.permutations.registration.closest import settle, spread
from graphiso.permutations.registration.clouds import Cloud, Poses, Scene
from graphiso.permutations.registration.evidence import Evidence, evidence_for
from graphiso.permutations.registration.moments import Body, core_body, moment_poses, whole_body

_ROUNDS = 8  # of the costlier starts
_WIDTH = 1500  # partial maps in a beam
_WIDEST = 20_000  # the same, where every fixed point starts one
_MAX_SCATTERED = 2000  # fixed points, of which all pairs are tried
_SCATTERED_WORK = 200_000  # partial maps times fixed points
_RANDOM_STARTS = 100  # for the moments, in each round
_FIRST_PATCH = 10  # points
_PATIENCE = 7  # starts without a better pose, once one fits a part of the points
_FEW_PER_DIMENSION = 5  # points
_PLAIN = 0.2  # of the spacing: a typical miss so small that it leaves no doubt
_SECOND_OPINIONS = 4  # starts
_PROGRESS = 1.1  # the factor by which the evidence must grow to count as a better pose


class Candidate(NamedTuple):
    pose: Poses
    """A batch of one."""
    evidence: Evidence
    method: str


class PoseSearch:
    """What it has `found` stays there when the time runs out."""

    def __init__(self, scene: Scene, given: Poses) -> None:
        self.scene = scene
        self.given = given
        """The pose that leaves the user's points where they are."""
        self.found: list[Candidate] = []
        """The strongest evidence comes first."""
        self._starts = _starts(scene, given)
        self._idle = 0

    @property
    def is_done(self) -> bool:
        if not self.found:
            return False
        n, d = self.scene.moving.shape
        best = self.found[0].evidence
        # With few points for so many dimensions, a pose that has half of them right fits all of them well.
        is_doubtful = n <= _FEW_PER_DIMENSION * d and best.mean_square > (_PLAIN * self.scene.spacing) ** 2
        return self._idle >= _PATIENCE or (best.is_complete and (not is_doubtful or self._idle >= _SECOND_OPINIONS))

    def run(self, starts: int | None = None) -> None:
        """Go on for at most so many starts, or until no better pose is to be expected."""
        for _ in itertools.count() if starts is None else range(starts):
            if self.is_done:
                return
            start = next(self._starts, None)
            if start is None:
                return
            self._try(*start)

    def _try(self, method: str, starts: Poses) -> None:
        before = self.found[0].evidence.strength if self.found else 0.0
        poses = settle(self.scene, starts)
        for pose in (poses.take([h]) for h in range(min(2, len(poses.scales)))):
            self.found.append(Candidate(pose, evidence_for(self.scene, pose), method))
        self.found.sort(key=lambda candidate: -candidate.evidence.strength)
        best = self.found[0].evidence
        self._idle = self._idle + 1 if best.is_convincing and best.strength <= _PROGRESS * before else 0


def _starts(scene: Scene, given: Poses) -> Iterator[tuple[str, Poses]]:
    monitor = scene.fixed.monitor
    whole = whole_body(scene.moving), whole_body(scene.fixed.points)
    cores = core_body(scene.moving), core_body(scene.fixed.points)
    scales = [_ratio(scene, whole), _ratio(scene, cores)]
    if not scene.scale:  # outliers in one set must not make its core the wider
        radius = min(core.radius for core in cores)
        cores = core_body(scene.moving, radius), core_body(scene.fixed.points, radius)
    monitor.begin("moments")
    yield "moments", moment_poses(scene, whole, scales[0])
    monitor.begin("distances")
    yield "distances", outer_poses(scene, whole, scales[0], _WIDTH // 4, variety=0)
    yield "moments", moment_poses(scene, cores, scales[1])
    yield "given pose", given
    neighbours = neighbour_lists(scene)
    # A part of a shape is smaller than the whole, but as dense.
    by_density = scene.spacing / Cloud(scene.moving, monitor).spacing if scene.scale else 1.0
    for number in range(_ROUNDS):
        monitor.begin(f"further starts, round {number + 1} of {_ROUNDS}")
        bodies, scale = (cores, scales[1]) if number % 2 == 0 else (whole, scales[0])
        if len(scene.fixed) <= _MAX_SCATTERED:
            yield "distances", scattered_poses(scene, scale, min(_WIDTH, _SCATTERED_WORK // len(scene.fixed)))
        for patch_scale in (scales[1], by_density):
            poses, outwards = patch_poses(
                scene, neighbours, patch_scale, max(_WIDTH, min(2 * len(neighbours), _WIDEST))
            )
            yield "neighbourhoods", spread(scene, poses, outwards, _FIRST_PATCH)
        yield "distances", outer_poses(scene, bodies, scale, _WIDTH, variety=1)
        yield "moments", moment_poses(scene, bodies, scale, _RANDOM_STARTS)


def _ratio(scene: Scene, bodies: tuple[Body, Body]) -> float:
    return bodies[1].radius / bodies[0].radius if scene.scale and bodies[0].radius and bodies[1].radius else 1.0
