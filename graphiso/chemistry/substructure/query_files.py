"""Lists of SMARTS, such as RDKit's PAINS."""

from __future__ import annotations

import csv
import os
from contextlib import closing

from graphiso._base import PathLike
from graphiso.chemistry.substructure.query import Query
from graphiso.errors import InputError
from graphiso.formats import ReadOptions, Source


def read_queries(path: PathLike) -> list[Query]:
    """Read a file of SMARTS.

    Parameters
    ----------
    path
        Each line has a SMARTS, and may then have its name: after white space, or as the second cell if the file's name
        ends in .csv. Empty lines, lines that start with # or //, and a first line that starts with the word "SMARTS"
        are passed over.

    Returns
    -------
    list of Query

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
    is_csv = os.fspath(path).lower().endswith(".csv")
    queries: list[Query] = []
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.lstrip().startswith(("#", "//")):
            continue
        try:
            text, *rest = next(csv.reader([line])) if is_csv else line.split(maxsplit=1)
            if not text.strip():
                raise InputError("its first cell holds no SMARTS")
            if queries or text.strip().lower() != "smarts":
                queries.append(Query(text, smarts=True, name=rest[0].strip() if rest else ""))
        except (InputError, csv.Error) as error:
            raise source.error(str(error), number) from None
    if not queries:
        raise source.error("it holds no SMARTS")
    return queries
