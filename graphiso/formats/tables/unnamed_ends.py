"""Which two columns hold the ends, where no header names them."""

from __future__ import annotations

from itertools import combinations

from graphiso.formats.tables.cells import is_dict, is_whole
from graphiso.formats.tables.columns import DATE, SAME_IDS, Columns, Ends
from graphiso.formats.tables.row_numbers import behind_row_numbers
from graphiso.formats.tables.table import overlap
from graphiso.formats.tables.vocabulary import (
    ATTRIBUTES,
    NODE_IDS,
    RELATIONS,
    names_time,
)

_REPEATING_ROWS = 6  # fewer may repeat their ends by chance
_SEARCHED_COLUMNS = 20


def unnamed_ends(columns: Columns) -> Ends:
    """The first two columns, unless the cells speak for others."""
    first = columns.start
    front, behind, outer = (first, first + 1), (first + 1, first + 2), (first, first + 2)
    if first and columns.word(first + 1) in ATTRIBUTES - NODE_IDS:
        raise columns.ambiguous((first - 1, first), front)
    if columns.width - first < 3 or not columns.rows or is_dict(columns.rows[0][-1]):
        return front
    if _holds_no_nodes(columns, first) != _holds_no_nodes(columns, first + 1):
        raise columns.ambiguous(front, behind if _holds_no_nodes(columns, first) else outer)
    if names_time(columns.word(first)) or (_holds_no_nodes(columns, first) and not _are_days(columns, front)):
        raise columns.ambiguous(front, (first + 2, first + 3) if columns.width - first > 3 else behind)
    if ends := behind_row_numbers(columns):
        return ends
    for own, other, instead in ((first, first + 1, behind), (first + 1, first, outer)):
        if columns.is_measurement(own) and not columns.is_measured(other) and not columns.share(front):
            raise columns.ambiguous(front, instead)
    if columns.share(front):
        return front
    if _is_like_triples(columns, first):
        if columns.names is None and columns.width - first == 3 and columns.share_text(outer):
            columns.table.source.note("its rows were read as triples: subject, relation, object; see --source")
            return outer
        raise columns.ambiguous(front, outer)
    if rival := _rival(columns, front):
        raise columns.ambiguous(front, rival)
    return front


def _are_days(columns: Columns, ends: Ends) -> bool:
    """Whether both columns are dates of one form, as the nodes of a calendar are. A log has a date and a time."""
    return len({len(cell) for i in ends for cell in columns.sample(i)}) == 1


def _holds_no_nodes(columns: Columns, index: int) -> bool:
    """A column of times or relations, by its name or its cells."""
    word, cells = columns.word(index), columns.sample(index)
    if names_time(word) or (len(word) > 1 and word in RELATIONS):
        return True
    return bool(cells) and all(map(DATE.fullmatch, cells))


def _rival(columns: Columns, front: Ends) -> Ends | None:
    """Two columns that share names, where the first two share none."""
    first, second = front
    behind = second, second + 1
    # A few pairs again and again, as year and month give, or a first name and a surname.
    repeats = _REPEATING_ROWS <= len(columns.rows) >= 2 * len(set(zip(columns[first], columns[second], strict=True)))
    for ends in combinations(range(first, min(columns.width, _SEARCHED_COLUMNS)), 2):
        if (repeats or ends[0] in front) and columns.share_text(ends):
            return ends
    if columns.word(behind[1]) in ATTRIBUTES:
        return None
    if repeats and columns.names is None and not columns.is_numeric(behind[1]):
        return first, behind[1]
    if not all(all(map(is_whole, columns.sample(i))) for i in behind) or columns.overlap(behind) < SAME_IDS:
        return None
    # Small weights overlap with small ids by chance. A header, or times before them, make it more than that.
    return behind if columns.names is not None or _starts_with_times(columns, first) else None


def _starts_with_times(columns: Columns, first: int) -> bool:
    """Numbers that never fall and are above all ids, before two columns that are never equal."""
    times, tails, heads = (columns.sample(first + i) for i in range(3))
    if not all(map(is_whole, times)) or len(set(times)) < 2 or times != sorted(times, key=int):
        return False
    return int(times[-1]) > max(map(int, tails + heads)) and not any(map(str.__eq__, tails, heads))


def _is_like_triples(columns: Columns, first: int) -> bool:
    """A middle column of few words, which are not the names in the columns beside it."""
    subjects, relations, objects = (set(columns[first + i]) for i in range(3))
    if columns.is_numeric(first + 1) or relations & objects or columns.word(first + 2) in ATTRIBUTES:
        return False
    if columns.share_text((first, first + 2)):
        return True
    if columns.is_numeric(first + 2):
        few = len(relations) < min(len(subjects), len(objects))
        return few and columns.is_numeric(first) and overlap(subjects, objects) >= SAME_IDS
    return len(relations) < len(objects) and columns.names is None
