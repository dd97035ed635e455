"""Whether an edge list starts with a column that only numbers its rows, as pandas and R write one."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from graphiso.formats.tables.cells import is_number, is_whole
from graphiso.formats.tables.columns import SAME_IDS, Columns, Ends
from graphiso.formats.tables.table import Table
from graphiso.formats.tables.vocabulary import (
    ATTRIBUTES,
    names_row_numbers,
)
from graphiso.graph import is_numbering

_TELLING_ROWS = 5  # fewer row numbers form a tree with the next column by chance


def columns_of_table(table: Table, header: bool) -> Columns:
    """With the header's names above their own columns, and `start` behind the columns that surely number rows."""
    columns = Columns(table, header)
    if columns.names is not None and _lacks_corner(columns, columns.names):
        columns.names = ["", *columns.names]
    while columns.width - columns.start > 2 and _surely_numbers_rows(columns, columns.start):
        columns.start += 1
    return columns


def _lacks_corner(columns: Columns, names: list[str]) -> bool:
    """R's write.table gives no name to its column of row names. Nor do people always, to a last column."""
    if len(names) != columns.width - 1 or not names[0] or not columns.is_distinct(0):
        return False
    options = columns.table.source.options
    places = str(options.source), str(options.target)
    if all(map(is_whole, places)):
        return "1" not in places
    if 0 in columns.table.quoted or columns.share_text((1, 2)):
        return not columns.share_text((0, 1))
    if not all(map(is_whole, columns[0])):
        return False
    if is_numbering(names):
        return True
    if columns.counts_rows(0):
        return not _counter_is_an_end(columns, 0)
    if columns.is_rising(0) and not _rising_is_an_end(columns, 0):  # the rows of a subset keep their old numbers
        columns.names = None
        raise columns.ambiguous((0, 1), (1, 2))
    return False


def _surely_numbers_rows(columns: Columns, index: int) -> bool:
    if columns.names is None:
        quoted = columns.table.quoted
        in_quotes = index == 0 and 0 in quoted and (1 not in quoted or not columns.is_numeric(1))
        return in_quotes and is_numbering(columns[0])
    if index >= len(columns.names) or not names_row_numbers(columns.names[index]):
        return False
    return not columns.names[index] or (columns.is_distinct(index) and columns.word(index) != "row")


def behind_row_numbers(columns: Columns) -> Ends | None:
    """The ends, if the first column could number the rows. None if it could not."""
    if columns.start or columns.word(2) in ATTRIBUTES or "parent" in columns.word(1):
        return None
    counts = columns.counts_rows(0)
    if not counts and not columns.is_rising(0):
        return None
    if columns.share_text((1, 2)) and not columns.share((0, 1)):
        return 1, 2
    if counts and not _counter_is_an_end(columns, 0):
        raise columns.ambiguous((0, 1), (1, 2))
    if not counts and not _is_spaced(columns) and not _rising_is_an_end(columns, 0):
        if columns.overlap((1, 2)) >= SAME_IDS or columns.word(0).endswith("id"):
            raise columns.ambiguous((0, 1), (1, 2))
        return None
    return (0, 1) if counts else None


def _counter_is_an_end(columns: Columns, first: int) -> bool:
    """Whether a column that counts the rows holds nodes, as in a weighted path, rather than a frame's index."""
    behind = first + 1, first + 2
    if columns.is_measured(behind[1]) and not columns.is_measured(behind[0]):
        return True
    spaced = _is_spaced(columns)
    tails, heads, thirds = (columns[first + i] for i in range(3))
    if not all(map(is_whole, heads)):
        return spaced and not columns.is_numeric(behind[0]) and all(map(is_number, thirds))
    if any(map(str.__eq__, tails, heads)):
        return False
    if len(tails) == 1 or not columns.is_numeric(behind[1]):
        return True
    # Behind an index, a weight would be the fourth column.
    could_be_weighted = columns.width - first > 3 and (
        len(tails) < _TELLING_ROWS or columns.share(behind) or columns.is_measured(first + 3)
    )
    if _is_tree_or_cycles(tails, heads) and (spaced or not (could_be_weighted or _is_tree(heads, thirds))):
        return True
    if not spaced or not columns.share((first, first + 1)):
        return False
    if not columns.share(behind):
        return True
    # Each node starts one edge. Saved edges come grouped by their starts, and have few loops and repeats.
    pairs = list(zip(heads, thirds, strict=True))
    is_simple = len(set(pairs)) == len(pairs) and not any(map(str.__eq__, heads, thirds))
    is_grouped = len(list(groupby(heads))) == len(set(heads))
    is_grown = all(int(w) < int(v) for v, w in zip(tails, heads, strict=True))  # each node joins an earlier one
    is_alike = columns.overlap(behind) >= 2 * SAME_IDS and not is_grown
    if len(set(heads) - set(tails)) > 1 or (is_simple and (is_grouped or is_alike)):
        return False
    columns.table.source.note("its first column was read as nodes; if it numbers the rows, say --source 2 --target 3")
    return True


def _rising_is_an_end(columns: Columns, first: int) -> bool:
    """The same for numbers that rise with gaps: they are nodes if the second column mostly leads back to them."""
    tails, heads = columns[first], columns[first + 1]
    if columns.is_measured(first + 2) and not columns.is_measured(first + 1):
        return True
    if _is_tree(heads, columns[first + 2]):
        return False
    return len(set(heads) - set(tails)) <= 1 and not any(map(str.__eq__, tails, heads))


def _is_spaced(columns: Columns) -> bool:
    """pandas and R write their index with commas, quotation marks or a header. NetworkX and igraph write none."""
    return columns.table.separator is None and columns.names is None


def _is_tree_or_cycles(tails: Sequence[str], heads: Sequence[str]) -> bool:
    """How NetworkX lists a graph in which each node starts one edge. Row numbers fall so only by rare chance."""
    if set(heads) == set(tails):
        return True
    root = str(max(map(int, tails)) + 1)
    return set(heads) - set(tails) == {root} and all(int(v) < int(w) for v, w in zip(tails, heads, strict=True))


def _is_tree(children: Sequence[str], parents: Sequence[str]) -> bool:
    """Whether these pairs, too, are one tree on consecutive numbers."""
    ids = {*children, *parents}
    if len(ids) != len(children) + 1 or not all(map(is_whole, ids)):
        return False
    if max(map(int, ids)) - min(map(int, ids)) != len(children):
        return False
    root = {name: name for name in ids}

    def find(name: str) -> str:
        while root[name] != name:
            root[name] = root[root[name]]
            name = root[name]
        return name

    for child, parent in zip(children, parents, strict=True):
        if find(child) == find(parent):
            return False
        root[find(child)] = find(parent)
    return True
