"""`rmsd_all`: many poses against one reference."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from rdkit import Chem

from graphiso._base import JsonObject, Monitor, Progress
from graphiso.chemistry.conformers import Overlay, mismatch, overlay, positions_of, to_ignore
from graphiso.chemistry.parsing import Molecule, MoleculeLike
from graphiso.chemistry.reading import is_path, load, parse_record, read
from graphiso.chemistry.skeletons import CONNECTIVITY, pairing
from graphiso.errors import InputError
from graphiso.formats import MoleculeRecord, ReadOptions, records_of
from graphiso.graph import Reading


@dataclass(frozen=True, kw_only=True, eq=False)
class Pose:
    """One pose's distance from the reference, or why it has none.

    Attributes
    ----------
    name : str
        As `read` takes it, such as "poses.sdf#3".
    title : str
        What its file calls it.
    overlay : Overlay or None
        The RMSD with its mapping and motion. None exactly if there is an `error`.
    error : str or None
        Why it was not measured.
    matched : str or None
        What it shares with the reference: "structure", "protonation" (all but protons and charges), "tautomer" or
        "connectivity" (elements and bonds).
    fields : dict
        Its SD data items or other columns, such as a docking score.
    reading : Reading or None
        How its file was read.
    notes : tuple of str
        Warnings on it.

    Examples
    --------
    >>> import pathlib
    >>> from graphiso import chemistry
    >>> _ = pathlib.Path("water.xyz").write_text("3\\n\\nO 0 0 0\\nH 0.96 0 0\\nH -0.24 0.93 0\\n")
    >>> _ = pathlib.Path("moved.xyz").write_text("3\\n\\nO 0 0 2\\nH 0.96 0 2\\nH -0.24 0.93 2\\n")
    >>> (pose,) = chemistry.rmsd_all("water.xyz", "moved.xyz")
    >>> pose.value, pose.matched, pose.error
    (2.0, 'structure', None)
    """

    name: str
    title: str = ""
    overlay: Overlay | None = None
    error: str | None = None
    matched: str | None = None
    fields: dict[str, str] = field(default_factory=dict, repr=False)
    reading: Reading | None = field(default=None, repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    @property
    def value(self) -> float | None:
        """The RMSD, in the unit of the coordinates."""
        return None if self.overlay is None else self.overlay.value

    def to_dict(self) -> JsonObject:
        """As an entry of `poses` in the JSON of `graphiso rmsd`."""
        return {
            "name": self.name,
            "title": self.title,
            "rmsd": self.value,
            "matched": self.matched,
            "error": self.error,
            "mapping": self.overlay and {str(v): str(w) for v, w in self.overlay.mapping.items()},
            "fields": self.fields,
            "notes": list(self.notes),
        }


def rmsd_all(
    reference: MoleculeLike,
    poses: MoleculeLike | Iterable[MoleculeLike],
    *,
    align: bool = False,
    hydrogens: bool = False,
    ignore: str | Iterable[str] = (),
    connectivity: bool = False,
    strict: bool = False,
    reading: ReadOptions | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> Iterator[Pose]:
    """Yield the least RMSD of each pose from a reference, over all symmetric mappings of their atoms.

    A pose that differs from the reference in protonation or as a tautomer is measured too, and so is one with the
    same connectivity where bond orders or hydrogens had to be perceived. `Pose.matched` says which.

    Parameters
    ----------
    reference
        Anything with coordinates that `read` takes.
    poses
        A file, a molecule, or an iterable of those. Every record and every conformer is a pose.
    align, hydrogens, ignore, connectivity
        As for `rmsd`.
    strict : bool
        A pose may differ from the reference only in what `ignore` names.
    reading : ReadOptions, optional
        For every file.
    timeout : float, optional
        In seconds, for all poses together.
    progress : callable, optional
        Called now and then with the step and a detail.

    Yields
    ------
    Pose
        In order. A pose or file that cannot be read, or that is another molecule, has an `error` and raises nothing.

    Raises
    ------
    InputError
        At once, if the reference cannot be read or has no coordinates.
    TimedOutError
        Past `timeout`. The poses yielded until then are exact.

    Examples
    --------
    >>> import pathlib
    >>> from graphiso import chemistry
    >>> _ = pathlib.Path("water.xyz").write_text("3\\n\\nO 0 0 0\\nH 0.96 0 0\\nH -0.24 0.93 0\\n")
    >>> _ = pathlib.Path("moved.xyz").write_text("3\\n\\nO 0 0 2\\nH 0.96 0 2\\nH -0.24 0.93 2\\n")
    >>> [pose.value for pose in chemistry.rmsd_all("water.xyz", ["moved.xyz", "absent.xyz"])]
    [2.0, None]
    """
    options = reading or ReadOptions()
    molecule = load(os.fspath(reference), options) if is_path(reference) else read(reference)
    positions_of(molecule, -1)
    names = to_ignore(ignore, connectivity=connectivity, hydrogens=hydrogens)
    ruler = _Ruler(molecule, names, align, hydrogens, strict, Monitor(timeout, progress))
    ruler.monitor.step = "measuring"
    return (pose for item in _items(poses, options) for pose in ruler.poses_in(item))


def _items(poses: Any, options: ReadOptions) -> Iterator[Any]:
    """Records and objects. A file that cannot be read ends with its error."""
    is_one = isinstance(poses, str | os.PathLike | Molecule | Chem.Mol) or not isinstance(poses, Iterable)
    for number, item in enumerate([poses] if is_one else poses, 1):
        if not is_path(item):
            yield f"pose {number}", item
            continue
        try:
            is_empty = True
            for record in records_of(os.fspath(item), options):
                is_empty = False
                yield record.name, record
            if is_empty:
                raise InputError(f"{os.fspath(item)}: it holds no molecule")
        except InputError as error:
            yield os.fspath(item), error


@dataclass(frozen=True)
class _Ruler:
    reference: Molecule
    ignore: frozenset[str]
    align: bool
    hydrogens: bool
    strict: bool
    monitor: Monitor

    def poses_in(self, named: tuple[str, Any]) -> Iterator[Pose]:
        name, item = named
        self.monitor.poll(name)
        try:
            if isinstance(item, InputError):
                raise item
            molecule = parse_record(item) if isinstance(item, MoleculeRecord) else read(item)
        except InputError as error:
            yield Pose(name=name, title=item.title if isinstance(item, MoleculeRecord) else "", error=str(error))
            return
        if molecule.reading is not None:
            name = molecule.name
        ids = [conformer.GetId() for conformer in molecule.mol.GetConformers()] or [-1]
        for conformer in ids:
            yield Pose(
                name=name if len(ids) == 1 else f"{name}, conformer {conformer}",
                title=molecule.title,
                fields=molecule.fields,
                reading=molecule.reading,
                notes=(*molecule.warnings, *self._flatness_notes(molecule)),
                **self._measured(molecule, conformer),
            )

    def _measured(self, pose: Molecule, conformer: int) -> dict[str, Any]:
        try:
            positions_of(pose, conformer)
            for matched, ignore in self._allowances(pose):
                paired = pairing(self.reference, pose, ignore, self.monitor, hydrogens=self.hydrogens)
                if paired is not None:
                    found = overlay((self.reference, pose), paired, (-1, conformer), self.align, self.monitor)
                    return {"overlay": found, "matched": matched}
            raise mismatch(self.reference, pose, self.monitor, hydrogens=self.hydrogens)
        except InputError as error:
            return {"error": str(error)}

    def _allowances(self, pose: Molecule) -> Iterator[tuple[str, frozenset[str]]]:
        """From the least that the caller asks for, to the most that may differ between poses of one compound."""
        if self.ignore >= CONNECTIVITY:
            yield "connectivity", self.ignore
            return
        yield "structure", self.ignore
        if self.strict:
            return
        yield "protonation", self.ignore | {"charges"}
        yield "tautomer", self.ignore | {"charges", "tautomers"}
        if any(own.reading is not None and own.reading.perceived for own in (self.reference, pose)):
            yield "connectivity", self.ignore | CONNECTIVITY

    def _flatness_notes(self, pose: Molecule) -> Iterator[str]:
        for whose, molecule in (("its", pose), ("the reference's", self.reference)):
            if molecule.mol.GetNumConformers() and not molecule.mol.GetConformer().Is3D():
                yield f"{pose.name}: {whose} coordinates are those of a flat drawing"
