"""What the commands on shapes share: files with named rows, and lines for bounds and matrices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import dimensions
from graphiso.cli import choices
from graphiso.cli.declarations import OUTPUT, PROBLEM, Option
from graphiso.errors import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from graphiso import Reading, ReadOptions

_LARGEST_SHOWN = 8  # rows or columns of a matrix
_DUST = 1e-15  # of the largest entry; below this, an entry is taken for rounding and is shown as 0
_NORMS = (
    "fro, rows (sum of the rows' lengths) or entries (sum of absolute entries); the last two resist outliers. "
    "l1, l2 and linf are operator norms: l1 is the largest column sum, not the sum of all entries."
)

Norm = Annotated[str, Option("--norm NAME", PROBLEM, _NORMS, choices.MATRIX_NORMS)]
Ids = Annotated[
    bool | None, Option("--ids/--no-ids", PROBLEM, 'Whether whole numbers under a title such as "id" are labels.')
]
Aligned = Annotated[str | None, Option("--aligned FILE", OUTPUT, "Save the fitted points as .csv, .npy or .mat.")]


class ShapeFiles:
    """Reads a command's matrices. For its report, it keeps how each was read, and the names of the rows."""

    def __init__(self, options: ReadOptions, ids: bool | None, allow_complex: bool = False) -> None:
        self.options = options
        self.ids = ids
        self.allow_complex = allow_complex
        self.readings: dict[str, Reading] = {}
        self.notes: list[str] = []
        self.names: dict[str, list[str]] = {}

    def read(self, path: str, gaps: bool = False, stack: bool = False) -> NDArray[Any]:
        def keep(reading: Reading, notes: tuple[str, ...]) -> None:
            if path not in self.readings:
                self.notes += [f"{path}: {note}" for note in notes]
            self.readings[path] = reading

        def keep_names(names: list[str]) -> None:
            if len(set(names)) == len(names):
                self.names[path] = names

        return graphiso.read_matrix(
            path,
            self.options,
            gaps=gaps,
            allow_complex=self.allow_complex,
            stack=stack,
            ids=self.ids,
            report=keep,
            row_names=keep_names,
        )

    def facts(self) -> Iterator[tuple[str, str]]:
        yield from (("read", f"{path} as {reading}") for path, reading in self.readings.items())
        yield from note_facts(self.notes)

    def to_dict(self) -> dict[str, Any]:
        return {"reading": [reading.to_dict() for reading in self.readings.values()], "notes": self.notes}

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """An error about the matrices also says how they were read, which may be its cause."""
        try:
            yield
        except InputError as error:
            if not self.notes:
                raise
            raise InputError(f"{error} ({'; '.join(self.notes)})") from None


def check_matrix_names(*paths: str | None) -> None:
    for path in paths:
        if path is not None:
            graphiso.output_format(path, "matrix")


def as_data(value: Any) -> Any:
    """For JSON. A complex array becomes an object with "real" and "imag"."""
    if not hasattr(value, "tolist"):
        return value
    return {"real": value.real.tolist(), "imag": value.imag.tolist()} if value.dtype.kind == "c" else value.tolist()


def value_facts(value: float, bound: float) -> Iterator[tuple[str, str]]:
    from decimal import ROUND_FLOOR, Context

    yield "value", f"{value:.8g}"
    # It is rounded down to the digits that are shown, so that the printed bound is true as well.
    yield "lower bound", f"{float(Context(prec=8, rounding=ROUND_FLOOR).create_decimal(bound)):.8g}, proved"


def matrix_facts(
    label: str, X: NDArray[Any], verbose: bool, saved: str | None = None, remedy: str = "--output saves it"
) -> Iterator[tuple[str, str]]:
    if saved is not None:
        yield label, f"{dimensions(X.shape)}, saved in {saved}"
    elif verbose or max(X.shape) <= _LARGEST_SHOWN:
        width = 23 if X.dtype.kind == "c" else 11
        yield from ((label, " ".join(f"{value:>{width}.5g}" for value in row)) for row in _without_dust(X))
    else:
        yield label, f"{dimensions(X.shape)}; {remedy}"


def note_facts(notes: Iterable[str]) -> Iterator[tuple[str, str]]:
    return (("note", note) for note in notes)


def _without_dust(X: NDArray[Any]) -> NDArray[Any]:
    import numpy as np

    least = _DUST * np.nanmax(abs(X))
    real, imaginary = (part * (abs(part) > least) + 0.0 for part in (X.real, X.imag))  # adding 0.0 turns -0.0 into 0.0
    return real + 1j * imaginary if X.dtype.kind == "c" else real
