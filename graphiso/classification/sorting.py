"""`classes` for objects, and `classify_files` for files of any size."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from graphiso._base import Monitor, PathLike, Progress, as_list, as_path, check_outputs, is_iterable, processes
from graphiso.classification.census import Census
from graphiso.classification.files import files_in
from graphiso.classification.keys import Keying
from graphiso.classification.representatives import check_target, write_representatives
from graphiso.classification.result import Classification, grouped, groups_format
from graphiso.classification.spreading import cluster
from graphiso.errors import InputError
from graphiso.formats import ReadOptions, warn
from graphiso.graph import GraphLike, name_attributes

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from distributed import Client

    from graphiso.chemistry import Molecule


def classes(
    graphs: Iterable[GraphLike | Molecule],
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
    salts: str | Iterable[str] = (),
    chiral_flag: bool = False,
    workers: int | Literal["all"] | None = None,
    executor: Executor | Client | str | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> list[list[int]]:
    """Sort graphs or molecules into isomorphism classes.

    Parameters
    ----------
    graphs : iterable
        Of anything that `as_graph` or `chemistry.read` takes. It is read once, and not kept.
    node_attrs, edge_attrs : str or iterable of str
        The attributes of graphs that count.
    ignore, salts, chiral_flag
        What counts in molecules, as for `chemistry.compare`.
    workers : int or "all", optional
        How many processes, or one for each core. That is the default on Linux. Elsewhere it is one process, since
        more need a script that is guarded by `if __name__ == "__main__"`.
    executor : optional
        To use instead: a `concurrent.futures` executor, a Dask client, or the address of a Dask scheduler.
    timeout : float, optional
        In seconds. An executor's workers finish the batches that they have begun.
    progress : callable, optional
        Called now and then with the step and a detail.

    Returns
    -------
    list of list of int
        The indices in each class, in order of first appearance.

    Raises
    ------
    InputError
        At the first item that cannot be read, or if no graph has a named attribute.
    TimedOutError
        Past `timeout`.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.classes([[[0, 1], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [1, 0]]])
    [[0, 2], [1]]
    """
    if isinstance(graphs, str | os.PathLike):
        raise InputError("classes takes many graphs; for those in one file, pass read_all(path)")
    if not is_iterable(graphs):
        raise InputError(f"classes takes many graphs, such as a list of them, not {graphs!r}")

    def refuse(error: str) -> None:
        raise InputError(f"item {len(census.labels)}: {error}")

    keying = Keying(name_attributes(node_attrs, edge_attrs), ReadOptions(), **_rules(ignore, salts, chiral_flag))
    census = Census(keying, refuse, Monitor(timeout, progress))
    census.monitor.step = "sorting"
    with cluster(executor) as client:
        census.take(graphs, _worker_count(workers), client)
    for note in census.seen.all_notes():
        warn(note)
    return grouped(census.labels)


def classify_files(
    paths: PathLike | Iterable[PathLike],
    *,
    node_attrs: str | Iterable[str] = (),
    edge_attrs: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
    salts: str | Iterable[str] = (),
    chiral_flag: bool = False,
    reading: ReadOptions | None = None,
    output: PathLike | None = None,
    unique: PathLike | None = None,
    workers: int | Literal["all"] | None = None,
    executor: Executor | Client | str | None = None,
    on_error: Callable[[str], None] | None = None,
    progress: Progress | None = None,
    keep_fields: bool = False,
    timeout: float | None = None,
) -> Classification:
    """Sort the graphs or molecules in files and folders into classes, passing over those that cannot be read.

    Parameters
    ----------
    paths : path or iterable of paths
        A folder stands for the files of known formats in and below it, without hidden ones.
    node_attrs, edge_attrs, ignore, salts, chiral_flag, workers, executor, timeout
        As for `classes`.
    reading : ReadOptions, optional
        For every file.
    output : path, optional
        Where to save the groups, as `Classification.save` does. The name is checked before the work starts.
    unique : path, optional
        Where to save the first record of each class. Molecules are copied as written, so the format must be theirs;
        the rows of tables can go to any table or to a SMILES file.
    on_error : callable, optional
        Gets the message of each bad record as it comes up.
    progress : callable, optional
        Called now and then with the step and a detail.
    keep_fields : bool
        Keep the other columns of molecules for `Classification.fields`, as `output` does anyway.

    Returns
    -------
    Classification
        Look at its `errors`: a bad record raises nothing.

    Raises
    ------
    InputError
        If there is no file to read, if no graph has a named attribute, or if an output cannot be written or is
        one of the inputs.
    TimedOutError
        Past `timeout`. Nothing is saved then.

    Examples
    --------
    >>> import graphiso
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "three.g6").write_text("Bg\\nBw\\nBo\\n")
    ...     graphiso.classify_files(folder).labels.tolist()
    [0, 1, 0]
    """
    reading = reading or ReadOptions()
    files, skipped = _files(paths, reading.format)
    _check_outputs(output, unique, files, reading)
    errors = []

    def keep(error: str) -> None:
        errors.append(error)
        if on_error is not None:
            on_error(error)

    rules = _rules(ignore, salts, chiral_flag)
    keying = Keying(name_attributes(node_attrs, edge_attrs), reading, keep_items=unique is not None, **rules)
    census = Census(keying, keep, Monitor(timeout, progress), keep_fields=keep_fields or output is not None)
    census.monitor.step = "sorting"
    with cluster(executor) as client:
        census.take_files(files, _worker_count(workers), client)
    result = Classification(
        labels=np.array(census.labels, np.intp),
        errors=tuple(errors),
        readings=census.seen.readings,
        notes=tuple(census.seen.all_notes()),
        skipped=skipped,
        _places=census.places,
    )
    if output is not None:
        result.save(output)
    if unique is not None:
        write_representatives(census.firsts, os.fspath(unique))
    return result


def _files(paths: PathLike | Iterable[PathLike], format: str | None) -> tuple[list[str], int]:
    listed: Iterable[Any] = [paths] if isinstance(paths, str | os.PathLike) or not is_iterable(paths) else paths
    given = [as_path(path) for path in listed]
    if not given:
        raise InputError("no file or folder was given")
    files, skipped = files_in(given, format)
    if not files:
        raise InputError(f"{given[0]}: no file in it has the extension of a known format; name one with --format")
    return files, skipped


def _check_outputs(output: PathLike | None, unique: PathLike | None, files: list[str], reading: ReadOptions) -> None:
    node_tables = [reading.nodes] if isinstance(reading.nodes, str | os.PathLike) else []
    check_outputs([output, unique], [*files, *node_tables])
    if output is not None:
        groups_format(output)
    if unique is not None:
        check_target(os.fspath(unique), files, reading)


def _worker_count(workers: int | Literal["all"] | None) -> int | None:
    if workers is None:
        return None
    if workers == "all":
        return processes.core_count()
    try:
        is_whole = workers == int(workers)  # as `cpu_count() / 2` may be
    except (TypeError, ValueError, OverflowError):
        is_whole = False
    if not is_whole:
        raise InputError(f'the number of workers must be a whole number or "all", not {workers!r}')
    if workers < 1:
        raise InputError(f"the number of workers must be at least 1, not {workers}")
    return int(workers)


def _rules(ignore: str | Iterable[str], salts: str | Iterable[str], chiral_flag: bool) -> dict[str, Any]:
    ignore, salts = as_list(ignore), as_list(salts)
    if not (any(ignore) or any(salts) or chiral_flag):  # graphs need no RDKit
        return {}
    from graphiso.chemistry import rules_of

    return rules_of(ignore, salts, chiral_flag)._asdict()
