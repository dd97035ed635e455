"""Refuses a table whose first two columns would give a graph, but hardly the one that it holds."""

from __future__ import annotations

from collections import Counter

from graphiso._base import counted
from graphiso.formats.tables.cells import is_dict, is_number, is_text, is_whole
from graphiso.formats.tables.columns import SAME_IDS, Columns, Ends
from graphiso.formats.tables.table import SAMPLE, Table
from graphiso.formats.tables.vocabulary import ATTRIBUTES, NODE_IDS

_INSIST = "if it is an edge list, say --format edgelist"
_SENTENCE_WORDS = 4  # more than most names have
_SPARSE = 0.4  # the share of zeros and blanks from which columns of numbers look like a matrix


def require_rows_fit(columns: Columns) -> None:
    """A row that is longer than the header or the others has a stray separator, so its cells have shifted."""
    if misfit := _long_row(columns):
        cause, line = misfit
        remedy = "if a name holds the separator, quote it or save the file with another (see --separator)"
        raise columns.table.source.error(f"this row {cause}; {remedy}", line)


def note_long_row(columns: Columns) -> None:
    """The same where the user has said what the table is, and no further option could let it through."""
    if misfit := _long_row(columns):
        cause, line = misfit
        columns.table.source.note(f"line {line} {cause}; if a name holds the separator, its cells have shifted")


def _long_row(columns: Columns) -> tuple[str, int] | None:
    """What is wrong with the first such row, and its line."""
    table, names = columns.table, columns.names
    if names is not None:
        # The header may only leave the last columns unnamed, or be a row of counts.
        if len(set(map(len, columns.rows))) == 1 and (table.separator is not None or all(map(is_whole, names))):
            return None
        longest, expected = len(names), f"the header has {len(names)}"
    elif any(is_dict(row[-1]) for row in columns.rows[:SAMPLE]) and len(columns.rows[0]) >= 3:
        longest, expected = 3, "two names and their attributes are 3"
    else:
        return None
    for row, line in zip(columns.rows, table.lines[names is not None :], strict=True):
        if len(row) > longest and not _has_unnamed_number(columns, row, longest):
            return f"has {len(row):,} cells, but {expected}", line
    return None


def _has_unnamed_number(columns: Columns, row: list[str], width: int) -> bool:
    """One more cell may be an optional weight, unless text has pushed it out of a last column of numbers."""
    if len(row) != width + 1 or not is_number(row[-1]):
        return False
    if not is_text(row[-2]):
        return True
    lasts = [other[-1] for other in columns.rows[:SAMPLE] if len(other) == width]
    return width < 3 or not lasts or not all(map(is_number, lasts))


def require_no_other_format(table: Table) -> None:
    """Formats that are rows of numbers or names too. Their extensions tell them apart, but this file has none."""
    if _could_be_metis(table):
        raise table.source.error(f"this could be METIS; if so, say --format metis, and {_INSIST}")
    if _could_be_adjacency_list(table):
        raise table.source.error(f"this could be an adjacency list; if so, say --format adjlist, and {_INSIST}")


def _could_be_metis(table: Table) -> bool:
    """The numbers of nodes and edges, then a row of neighbours for each node that has any."""
    counts, body = table.rows[0], table.rows[1:]
    if table.separator is not None or len(counts) != 2 or not all(map(is_whole, counts)):
        return False
    nodes, edges = map(int, counts)
    if not 0 < len(body) <= nodes or sum(map(len, body)) != 2 * edges:
        return False
    listed = {(str(line - table.lines[0]), w) for row, line in zip(body, table.lines[1:], strict=True) for w in row}
    return all((w, v) in listed for v, w in listed)


def _could_be_adjacency_list(table: Table) -> bool:
    """Each node starts one row, and the cells behind the second are nodes as well."""
    rows = table.rows
    if table.width < 3 or len({row[0] for row in rows[:SAMPLE]}) < len(rows[:SAMPLE]):
        return False
    owners = {row[0] for row in rows}
    further = {cell for row in rows for cell in row[2:]}
    if len(owners) < len(rows) or table.quoted or _starts_with_names(table):
        return False
    if len(set(map(len, rows))) > 1:
        return 2 * len(further & (owners | set(table.column(1)))) > len(further)
    if not further <= owners:
        return False
    arcs = {(row[0], cell) for row in rows for cell in row[1:]}
    return any(map(is_text, further)) or all((w, v) in arcs for v, w in arcs)


def _starts_with_names(table: Table) -> bool:
    """Whether the first row is words that never come back, as a header is."""
    first = table.rows[0]
    return all(map(is_text, first)) and all(set(first).isdisjoint(row) for row in table.rows[1:])


def require_no_matrix(columns: Columns) -> None:
    """A table of people by events, or of counts, would give a graph on its cells' values."""
    if columns.rows and _is_like_matrix(columns):
        raise columns.table.source.error(f"this table of numbers looks like a matrix, but is not square; {_INSIST}")


def require_edge_list(columns: Columns, ends: Ends) -> None:
    """For a table whose header does not name the ends."""
    error = columns.table.source.error
    if not columns.rows or is_dict(columns.rows[0][-1]):
        return
    if columns.names is None:
        _require_even_rows(columns)
    measured = [columns.is_measurement(i) for i in ends]
    if all(measured) and (columns.names is not None or columns.width > 3) and columns.overlap(ends) < SAME_IDS:
        raise error(f"its first columns look like measurements, not the names of nodes; {_INSIST}")
    if columns.share(ends):
        return
    tails, heads = (columns.sample(i) for i in ends)
    lone = len({*tails, *heads}) == len(tails) + len(heads)
    if columns.word(ends[0]) in NODE_IDS and columns.word(ends[1]) in ATTRIBUTES and len(set(tails)) == len(tails):
        raise error(f"this looks like a table of nodes, which goes with an edge list as --nodes; {_INSIST}")
    if any(measured) and (lone or not all(map(columns.is_measured, ends))):
        raise error(f"its first columns look like measurements, not the names of nodes; {_INSIST}")
    if columns.names is None and _is_like_prose(columns, lone):
        raise error(f"this looks like prose, not a table; {_INSIST}")


def _require_even_rows(columns: Columns) -> None:
    """Rows may leave out their last numbers, or name one node. Words that come and go are no attributes."""
    table = columns.table
    widths = Counter(len(row) for row in columns.rows if len(row) > 1)
    if len(widths) < 2:
        return
    usual, shortest = widths.most_common(1)[0][0], min(widths)
    for row, line in zip(columns.rows, table.lines, strict=True):
        optional = row[shortest:]
        if len(row) > usual + 2 or (any(map(is_text, optional)) and not _is_label(columns, row, shortest)):
            other = usual if usual != len(row) else shortest
            raise table.source.error(
                f"this row has {counted(len(row), 'cell')} and others have {other}, so the file is no regular "
                f"table; name its format with --format, or {_INSIST}",
                line,
            )


def _is_label(columns: Columns, row: list[str], shortest: int) -> bool:
    """One optional cell of text, in a file where nothing suggests that it is the rest of a name."""
    table = columns.table
    return table.separator is not None and len(row) == shortest + 1 and not columns.share_text((1, shortest))


def _is_like_matrix(columns: Columns) -> bool:
    rows = [row[columns.start :] for row in columns.rows[:SAMPLE]]
    width = columns.width - columns.start
    cells = [cell for row in rows for cell in row[1:]]
    if len(rows) < 2 or any(map(is_text, cells)):
        return False
    if columns.start and not columns.is_numeric(0) and columns.is_numeric(columns.start):
        return True  # the rows have names, so they are things rather than edges
    if width < 3:
        return False
    starts = [row[0] for row in rows if row]
    if width > 3 and columns.names and all(map(is_text, starts)) and len(set(starts)) == len(starts):
        return not any(columns.word(i) in ATTRIBUTES for i in range(2, columns.width))
    if len(rows) > 2 and {cell for row in rows for cell in row} <= {"0", "1"}:
        return True
    if width == 3:
        return False
    seconds = columns.sample(columns.start + 1)
    zeros = sum(cell in ("", "0", "0.0") for cell in cells)
    sparse = zeros >= _SPARSE * len(cells) and sum(cell in ("0", "0.0") for cell in seconds) >= _SPARSE * len(rows)
    return sparse or (columns.names is None and width > len(columns.rows) + 1 and width > 5)


def _is_like_prose(columns: Columns, lone: bool) -> bool:
    rows = columns.rows[:SAMPLE]
    if columns.table.separator is None:
        return lone and sum(all(map(is_text, columns.sample(i))) for i in range(min(columns.width, 8))) > 3
    words = [len(cell.split()) for row in rows for cell in row[:2]]
    return lone and sum(words) >= _SENTENCE_WORDS * len(words)
