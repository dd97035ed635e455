"""Which two columns hold the ends, by the options or the header's words."""

from __future__ import annotations

import re

from graphiso._base import printable
from graphiso.errors import InputError
from graphiso.formats.tables.cells import is_whole
from graphiso.formats.tables.columns import DATE, Columns, Ends
from graphiso.formats.tables.vocabulary import (
    ATTRIBUTES,
    RELATIONS,
    NamedPair,
    named_pairs,
    names_time,
)

_TIME = re.compile(rf"{DATE.pattern}|[12]\d{{3}}|\d{{10}}")  # also a year, or seconds since 1970


def chosen_ends(columns: Columns) -> Ends | None:
    """The columns that the options name, by name or by number from 1."""
    source = columns.table.source
    wanted = source.options.source, source.options.target
    if wanted == (None, None):
        return None
    places = [_place(columns, str(name)) for name in wanted]
    if places[0] is not None and places[1] is not None:
        if places[0] == places[1]:
            raise source.error("--source and --target name the same column")
        return places[0], places[1]
    offer = ", ".join(printable(columns.title(i), 30) for i in range(min(columns.width, 20)))
    raise MissingColumnError(str(source.error(f'there is no column "{wanted[places.index(None)]}"; there is: {offer}')))


class MissingColumnError(InputError):
    """--source or --target names a column that this table lacks."""


def _place(columns: Columns, name: str) -> int | None:
    names = columns.names or []
    for spell in (str, str.casefold):
        for wanted in (name, name.lstrip("#%")):  # a header may be written as a comment
            if spell(wanted) in map(spell, names):
                return list(map(spell, names)).index(spell(wanted))
    return int(name) - 1 if is_whole(name) and 1 <= int(name) <= columns.width else None


def named_ends(columns: Columns) -> Ends | None:
    """The ends by the header's words. None if it has no such words."""
    front = columns.start, columns.start + 1
    pairs = [pair for pair in named_pairs(columns.names or []) if min(pair.ends) >= columns.start]
    spans = [pair for pair in pairs if _is_time_span(columns, pair, front)]
    pairs = [pair for pair in pairs if pair not in spans and _is_candidate(columns, pair, front)]
    if not pairs:
        if spans and not columns.share(front):
            raise columns.ambiguous(front, spans[0].ends)
        return front if spans else None
    best = pairs[0].ends
    if best == front and pairs[0].certain:
        return best
    if not columns.share(best) and columns.share_text(front) and set(front) & set(best):
        raise columns.ambiguous(front, best)  # as in regulator, target, source, where the last cites a database
    rivals = [pair.ends for pair in pairs[1:] if pair.certain or pair.ends == front or not pairs[0].certain]
    rivals = [ends for ends in rivals if not _give_one_graph(columns, best, ends)]
    if not rivals or best == front:
        return best
    linked = [ends for ends in (best, *rivals) if columns.share(ends)]
    if len(linked) != 1:
        raise columns.ambiguous(best, rivals[0])
    return linked[0]


def _is_candidate(columns: Columns, pair: NamedPair, front: Ends) -> bool:
    """Names such as x1 and x2, behind two columns that could be the ends, count for nothing."""
    if pair.certain or set(pair.ends) == set(front):
        return True
    if pair.ends == (front[0], front[1] + 1) and columns.word(front[1]) in RELATIONS:
        return True
    if any(columns.word(i) in ATTRIBUTES or names_time(columns.word(i)) for i in front if i not in pair.ends):
        return not columns.share_text(front)
    if front[1] in pair.ends and front[0] not in pair.ends:
        numbers_rows = columns.counts_rows(front[0]) or columns.is_rising(front[0])
        return numbers_rows and not any(map(str.isdigit, columns.word(front[0])))
    return not columns.share(front) and (columns.share(pair.ends) or pair.may_be_times)


def _is_time_span(columns: Columns, pair: NamedPair, front: Ends) -> bool:
    """ "start" and "end", behind two columns that could be the ends, more often tell when an edge existed."""
    if not pair.may_be_times or set(pair.ends) & set(front) or any(columns.word(i) in ATTRIBUTES for i in front):
        return False
    if all(_TIME.fullmatch(cell) for i in pair.ends for cell in columns.sample(i)):
        return True
    return all(map(columns.is_numeric, pair.ends)) and (columns.share_text(front) or not pair.certain)


def _give_one_graph(columns: Columns, first: Ends, second: Ends) -> bool:
    """As ids and names of the same nodes do."""
    own, other = (columns[ends[0]] + columns[ends[1]] for ends in (first, second))
    return len(set(own)) == len(set(other)) == len(set(zip(own, other, strict=True)))
