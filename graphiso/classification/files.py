"""Which files hold graphs, and which molecules."""

import os
from collections.abc import Iterable

from graphiso._base import PathLike
from graphiso.formats import ReadOptions, by_extension, extension_of, file_holds_molecules, molecule_format


def holds_molecules(path: PathLike, format: str | None = None, *, reading: ReadOptions | None = None) -> bool:
    """Tell whether a file is for `chemistry.read` rather than for `read`.

    Parameters
    ----------
    path
        Its extension counts. A table, or a file of no known extension, is opened for a look at its start.
    format : str, optional
        As in `ReadOptions`. It overrules the extension.
    reading : ReadOptions, optional
        Instead of `format`. With `structure` a table holds molecules, and with `source` a graph.

    Returns
    -------
    bool
        True for a file of molecules.

    Examples
    --------
    >>> import graphiso
    >>> graphiso.holds_molecules("library.sdf.gz#3"), graphiso.holds_molecules("roads.gml")
    (True, False)
    """
    return file_holds_molecules(os.fspath(path), reading or ReadOptions(format=format))


def files_in(paths: Iterable[str], format: str | None) -> tuple[list[str], int]:
    """With each folder replaced by its files of known formats, and the number of others passed over."""
    files = []
    skipped = 0
    for path in paths:
        if not os.path.isdir(path):
            files.append(path)
            continue
        for folder, folders, names in os.walk(path):
            folders[:] = _visible(folders)
            for name in _visible(names):
                if format or by_extension(extension_of(name)) or molecule_format(name):
                    files.append(os.path.join(folder, name))
                else:
                    skipped += 1
    return files, skipped


def _visible(names: list[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith("."))
