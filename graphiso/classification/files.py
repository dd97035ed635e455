"""Which files hold graphs, and which molecules."""

import os
from collections.abc import Iterable

from graphiso._base import PathLike
from graphiso.formats import by_extension, extension_of, molecule_format


def holds_molecules(path: PathLike, format: str | None = None) -> bool:
    """Tell whether a file is for `chemistry.read` rather than for `read`.

    Parameters
    ----------
    path
        Only its extension counts. The file is not opened.
    format : str, optional
        As in `ReadOptions`. It overrules the extension.

    Returns
    -------
    bool

    Examples
    --------
    >>> holds_molecules("library.sdf.gz#3"), holds_molecules("roads.csv"), holds_molecules("names.txt", "smiles")
    (True, False, True)
    """
    return molecule_format(os.fspath(path), format) is not None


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
                if format or by_extension(extension_of(name)) or holds_molecules(name):
                    files.append(os.path.join(folder, name))
                else:
                    skipped += 1
    return files, skipped


def _visible(names: list[str]) -> list[str]:
    return sorted(name for name in names if not name.startswith("."))
