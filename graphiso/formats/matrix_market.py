"""Matrix Market. SciPy's reader allocates whatever a header declares, so this one counts the entries first."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from graphiso.formats.source import Source

_BANNER = r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+([\w-]+)\s+(general|symmetric|skew-symmetric|hermitian)"


def read_entries(source: Source) -> Any:
    from scipy import sparse

    lines = source.lines()
    banner = re.match(_BANNER, next(lines, (0, ""))[1].lower())
    if banner is None:
        raise source.error("this is not Matrix Market: it must start with %%MatrixMarket matrix ...", 1)
    layout, field, symmetry = banner.groups()
    if field not in ("real", "double", "integer", "unsigned-integer", "pattern"):
        raise source.error(f"its entries are {field}, but only real numbers are supported", 1)
    body = [line for _, line in lines if not line.startswith("%")]
    with source.blaming("Matrix Market"):
        height, width, *declared = map(int, body[0].split())
        source.limit("nodes", max(height, width))
        numbers = np.array(" ".join(body[1:]).split(), float if field in ("real", "double") else np.int64)
        if symmetry != "general" and height != width:
            raise source.error(f"it is called {symmetry}, but is {height:,} x {width:,}")
        skew = symmetry == "skew-symmetric"
        if layout == "coordinate":
            count = declared[0]
            per_entry = 2 if field == "pattern" else 3  # a row, a column and perhaps a value
        else:
            triangle = height * (height + (-1 if skew else 1)) // 2  # a skew matrix leaves out its diagonal
            count = height * width if symmetry == "general" else triangle
            per_entry = 1
        if len(numbers) != count * per_entry:
            raise source.error(f"it declares {count:,} entries, but holds {len(numbers) // per_entry:,}")
        entries = numbers.reshape(-1, per_entry)
        values = np.ones(count) if field == "pattern" else entries[:, -1]
        if layout == "coordinate":
            places = entries[:, :2]
            if not ((places >= 1) & (places <= (height, width)) & (places == np.floor(places))).all():
                raise source.error(f"an entry's row or column is not one of the {height:,} x {width:,} matrix")
            rows, columns = places.T.astype(np.int64) - 1
        elif symmetry == "general":
            columns, rows = np.divmod(np.arange(count), max(height, 1))
        else:
            columns, rows = np.triu_indices(height, int(skew))
        mirrored = (rows != columns) & (symmetry != "general")
        ends = np.r_[rows, columns[mirrored]], np.r_[columns, rows[mirrored]]
        return sparse.coo_array((np.r_[values, values[mirrored] * (-1 if skew else 1)], ends), shape=(height, width))
