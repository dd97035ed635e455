"""The fewest centres and double bonds to change, where two molecules have one constitution."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from graphiso._base import Monitor
from graphiso.chemistry.contrasts import contrast, distinct_images
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.structure import Structure
from graphiso.errors import TimedOutError
from graphiso.search import compare

_MAX_IMAGES = 2000
_SEEDED = 1000  # above every isotope's mass

Marks = dict[tuple[int, ...], tuple[str, str]]
"""For the atoms of each stereo element that differs, as vertices of the first structure: what each side has."""


class StereoEdits(NamedTuple):
    image: list[int]
    marks: Marks
    is_least: bool
    """Whether every mapping of the skeletons was accounted for."""
    stopped: str | None = None


def stereo_edits(
    a: Structure, b: Structure, seeds: Sequence[tuple[int, int]], cost: Callable[[Marks], float], monitor: Monitor
) -> StereoEdits | None:
    """None if no mapping that keeps the seeds, which are pairs of vertices, keeps all but the stereo."""
    a, b = _pinned(a, [v for v, _ in seeds]), _pinned(b, [w for _, w in seeds])
    for first, second in ((a, b), (a.flat, b.flat)):
        found = compare(Encoder(first).encoded(), Encoder(second).encoded()).find_isomorphism()
        if found is not None:
            break
    else:
        return None
    image = found[: len(a.atoms)].tolist()
    if first is a:
        return StereoEdits(image, {}, True)
    best = StereoEdits(image, _marks(a, b, image), False)
    try:
        images = distinct_images(a, b, image, monitor)
        for other in islice(images, _MAX_IMAGES):
            marks = _marks(a, b, other)
            if cost(marks) < cost(best.marks):
                best = StereoEdits(other, marks, False)
        best = best._replace(is_least=next(images, None) is None)
    except TimedOutError:
        return best._replace(stopped="timed-out")
    except KeyboardInterrupt:
        return best._replace(stopped="interrupted")
    return best


def _pinned(structure: Structure, vertices: list[int]) -> Structure:
    atoms = list(structure.atoms)
    for number, v in enumerate(vertices):
        atoms[v] = atoms[v]._replace(isotope=_SEEDED + number)
    return replace(structure, atoms=atoms)


def _marks(a: Structure, b: Structure, image: list[int]) -> Marks:
    differing, unspecified = contrast(a, b, image)
    ours = {frozenset(image[v] for v in parity.atoms): parity.group for parity in a.parities}
    theirs = {frozenset(parity.atoms): parity.group for parity in b.parities}
    marks = dict.fromkeys(differing, ("as given", "reversed"))
    for atoms in unspecified:
        place = frozenset(image[v] for v in atoms)
        marks[atoms] = _state(ours.get(place)), _state(theirs.get(place))
    return marks


def _state(group: int | None) -> str:
    if group is None:
        return "open"
    if group == 0:
        return "specified"
    return "racemic" if group > 0 else "relative"
