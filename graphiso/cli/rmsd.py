"""graphiso rmsd"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import graphiso
from graphiso._base import Monitor, counted, printable, write_csv
from graphiso.cli import options as shared
from graphiso.cli import terminal
from graphiso.cli.declarations import COMPARING, OUTPUT, Argument, Option
from graphiso.cli.molecules import read_molecule
from graphiso.cli.saving import saved_facts
from graphiso.cli.status import Exit
from graphiso.errors import TimedOutError

if TYPE_CHECKING:
    from graphiso.chemistry import Molecule, Pose

_NOTES_SHOWN = 8


def rmsd(
    reference: Annotated[str, Argument("REFERENCE", "A molecule with coordinates. FILE#3 is the third in FILE.")],
    poses: Annotated[tuple[str, ...], Argument("POSES", "SDF, MOL2, PDB, PDBQT or XYZ files of any number of poses.")],
    *,
    align: Annotated[bool, Option("--align", COMPARING, "Superpose each pose first, by the best rotation.")] = False,
    ignore: shared.Ignore = (),
    connectivity: Annotated[
        bool, Option("--connectivity", COMPARING, "Match atoms by their elements and bonds alone.")
    ] = False,
    strict: Annotated[
        bool, Option("--strict", COMPARING, "Refuse other protonation states and tautomers, unless ignored.")
    ] = False,
    hydrogens: Annotated[bool, Option("--hydrogens", COMPARING, "Measure hydrogens too.")] = False,
    timeout: shared.Timeout = None,
    output: Annotated[str | None, Option("--output -o FILE", OUTPUT, "Save the table as CSV.")] = None,
    verbose: shared.Verbose = False,
    as_json: shared.Json = False,
    reading: shared.ReadingMolecules = shared.DETECTED,
) -> Exit:
    """Measure each pose's RMSD from a reference, allowing for symmetry.

    A bad pose is reported and passed over.

    Exit status: 0 all were measured, 2 bad input or a bad pose, 3 out of time, 4 internal error.

    Examples:
        graphiso rmsd crystal.sdf docked.pdbqt
        graphiso rmsd first.mol conformers.sdf --align --output rmsd.csv
        graphiso rmsd ligand.pdb poses.mol2 --connectivity --json
    """
    shared.check_paths([reference, *poses], output)
    shared.check_csv_name(output)
    clock = Monitor()
    each = shared.each_of(reading)
    molecule = read_molecule(reference, each[0])
    measured: list[Pose] = []
    is_complete = True
    with terminal.progress_display() as progress:
        rules: dict[str, Any] = {"ignore": ignore, "connectivity": connectivity, "strict": strict}
        pending = graphiso.chemistry.rmsd_all(
            molecule,
            poses,
            align=align,
            hydrogens=hydrogens,
            reading=each[-1],
            timeout=timeout,
            progress=progress,
            **rules,
        )
        try:
            measured.extend(pending)
        except TimedOutError:
            is_complete = False
            terminal.warn(f"the time ran out after {counted(len(measured), 'pose')}")
    errors = [pose.error for pose in measured if pose.error is not None]
    for error in errors:
        terminal.report_error(error, Exit.BAD_INPUT, as_json=False)
    status = Exit.BAD_INPUT if errors else Exit.YES
    if not is_complete:
        status = Exit.UNDECIDED
    if output is not None:
        _save(output, measured)
    if as_json:
        settings = {"align": align, "hydrogens": hydrogens, **rules, "complete": is_complete, "errors": errors}
        terminal.say_json(_as_data(molecule, measured) | settings | {"seconds": clock.elapsed})
        return status
    _show_table(molecule, measured, status)
    atoms = "all atoms" if hydrogens else "heavy atoms"
    terminal.facts([("measured", f"{atoms}, {'after superposing' if align else 'in place (see --align)'}")])
    terminal.facts([("ignored", ", ".join(ignore))] if ignore else [])
    terminal.facts(("read", f"{file} as {way}") for file, way in _readings(molecule, measured).items())
    terminal.facts(terminal.first_rows("note", list(_notes(molecule, measured)), _NOTES_SHOWN, verbose))
    terminal.facts(saved_facts(output))
    return status


def _show_table(reference: Molecule, poses: list[Pose], status: Exit) -> None:
    values = [(pose.value, i) for i, pose in enumerate(poses) if pose.value is not None]
    count = counted(len(poses), "pose")
    if len(values) < len(poses):
        count = f"{len(values):,} of {count}"
    closest = f"; the closest is {poses[min(values)[1]].name}, at {min(values)[0]:.3f}" if values else ""
    terminal.headline(f"{count} measured against {reference.name}{closest}", status)
    rows = (
        (
            pose.name,
            printable(pose.title, 40),
            "-" if pose.value is None else f"{pose.value:.3f}",
            pose.matched or "bad",
        )
        for pose in poses
    )
    terminal.table(("pose", "name", "rmsd", "matched"), rows)


def _file(pose: Pose) -> str:
    return pose.name.rpartition("#")[0]


def _readings(reference: Molecule, poses: list[Pose]) -> dict[str, Any]:
    """For each file, that of its first pose."""
    readings: dict[str, Any] = {reference.name: reference.reading}
    for pose in poses:
        if pose.reading is not None:
            readings.setdefault(_file(pose), pose.reading)
    return readings


def _notes(reference: Molecule, poses: list[Pose]) -> Iterator[str]:
    """Poses of one file share a line for the same warning."""
    yield from reference.warnings
    firsts: dict[tuple[str, str], str] = {}
    counts: Counter[tuple[str, str]] = Counter()
    for pose in poses:
        for note in pose.notes:
            remark = _file(pose), note.removeprefix(pose.name)
            firsts.setdefault(remark, pose.name)
            counts[remark] += 1
    for remark, first in firsts.items():
        yield first + remark[1] if counts[remark] == 1 else f"{first} and {counts[remark] - 1:,} more{remark[1]}"


def _as_data(reference: Molecule, poses: list[Pose]) -> dict[str, Any]:
    return {
        "reference": reference.name,
        "rmsd": [pose.value for pose in poses],
        "poses": [pose.to_dict() for pose in poses],
        "reading": {file: reading.to_dict() for file, reading in _readings(reference, poses).items()},
        "notes": list(_notes(reference, poses)),
    }


def _save(path: str, poses: list[Pose]) -> None:
    own = ["pose", "name", "rmsd", "matched", "error"]
    columns = list({name: None for pose in poses for name in pose.fields})
    rows = (
        [pose.name, pose.title, pose.value, pose.matched, pose.error, *map(pose.fields.get, columns)] for pose in poses
    )
    write_csv(path, own + [f"{name} (input)" if name in own else name for name in columns], rows)
