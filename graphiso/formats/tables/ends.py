"""Which two columns of an edge list hold the ends."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations

from graphiso._base import printable
from graphiso.errors import InputError
from graphiso.formats.tables.cells import is_dict, is_fraction, is_number, is_text, is_whole
from graphiso.formats.tables.table import SAMPLE, Table, column_of, overlap
from graphiso.formats.tables.vocabulary import ATTRIBUTES, NODE_IDS, NamedPair, named_pairs, names_row_numbers, plain
from graphiso.graph import is_numbering

Ends = tuple[int, int]

_SEARCHED_COLUMNS = 8  # ends that no header names are looked for among this many
_SAME_IDS = 0.25  # numbers share values by chance, so it takes this overlap for two such columns to be alike
_TIME = re.compile(r"[12]\d{3}([-/.]\d\d?[-/.]\d\d?.*)?|\d\d?[-/.]\d\d?[-/.]\d{4}.*|\d\d?:\d\d.*|\d{10}")


class Columns:
    """The rows of an edge list below its header, and what their columns show."""

    def __init__(self, table: Table, header: bool) -> None:
        self.table = table
        self.rows = table.rows[header:]
        self.names = table.rows[0] if header else None
        self._cells: dict[int, list[str]] = {}
        self.width = table.width
        if self.names is not None and self._lacks_corner(self.names):
            self.names = ["", *self.names]
        self.start = 0  # the first column that does not number the rows
        while self.width - self.start > 2 and self._is_called_row_numbers(self.start):
            self.start += 1

    def __getitem__(self, index: int) -> list[str]:
        if index not in self._cells:
            self._cells[index] = column_of(self.rows, index)
        return self._cells[index]

    def title(self, index: int) -> str:
        """As --source and --target take it."""
        name = self.names[index] if self.names is not None and index < len(self.names) else ""
        return name if name and not is_whole(name) else str(index + 1)

    def word(self, index: int) -> str:
        return plain(self.names[index]) if self.names is not None and index < len(self.names) else ""

    def sample(self, index: int) -> list[str]:
        return [cell for cell in column_of(self.rows[:SAMPLE], index) if cell]

    def is_numeric(self, index: int) -> bool:
        return not any(map(is_text, self.sample(index)))

    def is_measured(self, index: int) -> bool:
        """Mostly fractions, as weights are and ids seldom."""
        return 2 * sum(map(is_fraction, self.sample(index))) > len(self.sample(index))

    def is_measurement(self, index: int) -> bool:
        """The same, and not merely one hub with a name such as 1.5."""
        return self.is_measured(index) and (len(set(self.sample(index))) > 1 or len(self.rows) == 1)

    def share(self, ends: Ends) -> bool:
        return not (set(self[ends[0]]) - {""}).isdisjoint(self[ends[1]])

    def share_text(self, ends: Ends) -> bool:
        if self.is_numeric(ends[0]) or self.is_numeric(ends[1]):
            return False
        return any(map(is_text, set(self[ends[0]]).intersection(self[ends[1]])))

    def counts_rows(self, index: int) -> bool:
        """Whether it holds 0, 1, 2, ... or 1, 2, 3, ..., in any order."""
        if not self.rows or not self._is_distinct(index) or not all(map(is_whole, self[index])):
            return False
        numbers = list(map(int, self[index]))
        return min(numbers) in (0, 1) and max(numbers) - min(numbers) == len(numbers) - 1

    def _is_distinct(self, index: int) -> bool:
        sample = self.sample(index)
        return len(set(sample)) == len(sample) and len(set(self[index])) == len(self.rows)

    def _lacks_corner(self, names: list[str]) -> bool:
        """R's write.table gives no name to its column of row names. Nor do people always, to a last column."""
        if len(names) != self.table.width - 1 or not names[0] or not self._is_distinct(0):
            return False
        if 0 in self.table.quoted or self.share_text((1, 2)):
            return not self.share_text((0, 1))
        return self.counts_rows(0) and (is_numbering(names) or not _counter_is_an_end(self, 0))

    def _is_called_row_numbers(self, index: int) -> bool:
        if self.names is None:
            return index == 0 and list(self.table.quoted[:1]) == [0] and self._is_quoted_counter()
        if index >= len(self.names) or not names_row_numbers(self.names[index]):
            return False
        return not self.names[index] or (self._is_distinct(index) and self.word(index) != "row")

    def _is_quoted_counter(self) -> bool:
        return self[0] == [str(i + 1) for i in range(len(self.rows))] and (
            1 not in self.table.quoted or not self.is_numeric(1)
        )

    def ambiguous(self, first: Ends, second: Ends) -> InputError:
        shown = [" and ".join(f'"{printable(self.title(i), 30)}"' for i in ends) for ends in (first, second)]
        cause = f"the ends of the edges could be the columns {shown[0]}, or {shown[1]}"
        return self.table.source.error(re.sub(r'"(\d+)"', r"\1", cause) + "; say which with --source and --target")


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
        if spell(name) in map(spell, names):
            return list(map(spell, names)).index(spell(name))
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
    if any(columns.word(i) in ATTRIBUTES for i in front):
        return not columns.share_text(front)
    if front[1] in pair.ends and front[0] not in pair.ends:
        return columns.counts_rows(front[0]) and not any(map(str.isdigit, columns.word(front[0])))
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


def unnamed_ends(columns: Columns) -> Ends:
    """The first two columns, unless the cells speak for others."""
    first = columns.start
    front, behind, outer = (first, first + 1), (first + 1, first + 2), (first, first + 2)
    if first and columns.word(first + 1) in ATTRIBUTES - NODE_IDS:
        raise columns.ambiguous((first - 1, first), front)
    if columns.width - first < 3 or not columns.rows or is_dict(columns.rows[0][-1]):
        return front
    if columns.counts_rows(first) and not first and columns.word(first + 2) not in ATTRIBUTES:
        if columns.share_text(behind) and not columns.share(front):
            return behind
        if not _counter_is_an_end(columns, first):
            raise columns.ambiguous(front, behind)
        return front
    if columns.is_measurement(first) != columns.is_measurement(first + 1) and not columns.share(front):
        raise columns.ambiguous(front, behind if columns.is_measurement(first) else outer)
    if all(map(columns.is_numeric, range(first, min(columns.width, _SEARCHED_COLUMNS)))) or columns.share(front):
        return front
    if _is_like_triples(columns, first):
        if columns.names is None and columns.width - first == 3 and columns.share_text(outer):
            columns.table.source.note("its rows were read as triples: subject, relation, object; see --source")
            return outer
        raise columns.ambiguous(front, outer)
    for rival in combinations(range(first, min(columns.width, _SEARCHED_COLUMNS)), 2):
        if min(rival) <= front[1] and columns.share_text(rival):
            raise columns.ambiguous(front, rival)
    return front


def _is_like_triples(columns: Columns, first: int) -> bool:
    """A middle column of few words, which are not the names in the columns beside it."""
    subjects, relations, objects = (set(columns[first + i]) for i in range(3))
    if columns.is_numeric(first + 1) or relations & objects or columns.word(first + 2) in ATTRIBUTES:
        return False
    if columns.share_text((first, first + 2)):
        return True
    if columns.is_numeric(first + 2):
        few = len(relations) < min(len(subjects), len(objects))
        return few and columns.is_numeric(first) and overlap(subjects, objects) >= _SAME_IDS
    return len(relations) < len(objects) and columns.names is None


def _counter_is_an_end(columns: Columns, first: int) -> bool:
    """Whether a column that counts the rows holds nodes, as in a weighted path, rather than a frame's index."""
    behind = first + 1, first + 2
    if columns.is_measured(behind[1]) and not columns.is_measured(behind[0]):
        return True
    # pandas and R write their index with commas or quotation marks, and NetworkX and igraph write neither.
    spaced = columns.table.separator is None and columns.names is None
    tails, heads, thirds = (columns[first + i] for i in range(3))
    if not all(map(is_whole, heads)):
        return spaced and not columns.is_numeric(behind[0]) and all(map(is_number, thirds))
    if any(map(str.__eq__, tails, heads)):
        return False
    if len(tails) == 1 or not columns.is_numeric(behind[1]):
        return True
    # Behind an index, a weight would be the fourth column.
    could_be_weighted = columns.width - first > 3 and (columns.share(behind) or columns.is_measured(first + 3))
    if _is_tree_or_cycles(tails, heads) and (spaced or not (could_be_weighted or _is_tree(heads, thirds))):
        return True
    return spaced and not columns.share(behind) and columns.share((first, first + 1))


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
