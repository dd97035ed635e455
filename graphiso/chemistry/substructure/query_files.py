"""Lists of SMARTS, such as RDKit's PAINS."""

from __future__ import annotations

import csv
import os
from contextlib import closing

from graphiso._base import PathLike
from graphiso.chemistry.substructure.query import Query
from graphiso.errors import InputError
from graphiso.formats import ReadOptions, Source

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_NAME_TITLES = ("name", "pattern_name", "description", "label", "id")


def read_queries(path: PathLike) -> list[Query]:
    """Read a file of SMARTS.

    Parameters
    ----------
    path : str or path
        Each line has a SMARTS, and may then have its name: after white space, or as the second cell if the file's name
        ends in .csv or .tsv. A header with a column "SMARTS" puts them elsewhere: the name is then in the column
        "name", "pattern_name", "description", "label" or "id", or else in the first other one. Empty lines and lines
        that start with # or // are passed over.

    Returns
    -------
    list of Query
        In the file's order.

    Raises
    ------
    InputError
        If the file cannot be read, holds no SMARTS, or has a line that is none.

    Examples
    --------
    >>> from graphiso import chemistry
    >>> from rdkit import RDConfig
    >>> len(chemistry.read_queries(f"{RDConfig.RDDataDir}/Pains/wehi_pains.csv"))
    480
    """
    with closing(Source(path, ReadOptions())) as source:
        lines = source.text().splitlines()
    separator = _SEPARATORS.get(os.path.splitext(path)[1].lower())
    queries: list[Query] = []
    columns = None
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.lstrip().startswith(("#", "//")):
            continue
        try:
            cells = next(csv.reader([line], delimiter=separator)) if separator else line.split(maxsplit=1)
            cells = [cell.strip() for cell in cells]
            if columns is None and (columns := _named_columns(cells)) is not None:
                continue
            columns = columns or (0, 1)
            text, name = (cells[column] if column < len(cells) else "" for column in columns)
            if not text:
                raise InputError(f"its {f'cell {columns[0] + 1}' if columns[0] else 'first cell'} holds no SMARTS")
            queries.append(Query(text, smarts=True, name=name))
        except (InputError, csv.Error) as error:
            raise source.error(str(error), number) from None
    if not queries:
        raise source.error("it holds no SMARTS")
    return queries


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    """Those of the SMARTS and of its name, if this line is a header."""
    titles = [cell.lower() for cell in cells]
    if "smarts" not in titles:
        return None
    place = titles.index("smarts")
    named = (column for word in _NAME_TITLES for column, title in enumerate(titles) if title == word)
    return place, next(named, 0 if place else 1)
