"""What programs and people call the columns of an edge list."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple


def plain(name: str) -> str:
    """In lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).lower())


def _words(text: str) -> frozenset[str]:
    return frozenset(map(plain, text.split(",")))


def _pairs(text: str) -> list[list[str]]:
    return [pair.split() for pair in text.split(",")]


# Where a table has several of these, the first is preferred.
_CERTAIN_PAIRS = _pairs(
    "source target, from to, src dst, src dest, src tgt, src trg, source destination, tail head, subject object,"
    "parent child, origin destination, sender receiver, sender recipient, node1 node2, nodea nodeb, vertex1 vertex2,"
    "origin dest, id1 id2, fromnode tonode, sourcenode targetnode, sourceid targetid, fromid toid, fromnodeid tonodeid,"
    "protein1 protein2, gene1 gene2, pre post, quelle ziel, von nach, source cible, origen destino,"
    # Gephi's data laboratory, in each language that it has
    "ursprung ziel, fuente destino, origem destino, sorgente destinazione, bron doel, zdroj cíl, forrás cél,"
    "sursă țintă, джерело цільова, источник цель, źródło cel, kaynak hedef, 源 目标, 來源 目標, ソース ターゲット"
)
# These may as well be the names of two nodes, or of other things.
_LIKELY_PAIRS = _pairs(
    "start end, u v, i j, h t, s o, s t, ego alter, exporter importer, caller callee, follower followee,"
    "citing cited, regulator target, a b"
)
# Two names that differ only in these, such as gene_a and gene_b, or src_ip and dst_ip.
_AFFIXES = _pairs("source target, from to, src dst, start end, init term, head tail, subject object, 0 1, 1 2, a b")
_NEO4J_END = re.compile(r"(?i).*:(start|end)_id(?:\((.*)\))?")

ROW_NUMBERS = _words("unnamed: 0, index, level_0, edge id, row, rowname, rownames, row id")
NODE_IDS = _words("id, node id, node, vertex id, vertex, key, name, label")
LABELS = _words("label, name, id, code, key, kind, type, class, category, group, version, relation")
ATTRIBUTES = LABELS | _words(
    "weight, value, score, length, distance, cost, count, capacity, color, colour, size, time, date, year, timestamp"
)
RELATIONS = _words("relation, relation id, rel, r, predicate, predicate id, p, interaction")
_TIMES = re.compile(r"t|ts|(.*(date|timestamp))|(start|end|creation)?(time|year|month|day)")
THINGS = _words(
    "person, friend, user, item, author, paper, actor, movie, follower, followee, member, employee, manager, gene,"
    "protein, drug, disease, city, country, station, word, page, link, edge, ego, alter, first, second, left, right"
)
DIRECTION_COLUMNS = _words("type, typ, tipo, tip, tipus, típus, tür, тип, 类型, 類型, タイプ, סוג, direction, directed")
DIRECTED = _words(
    "directed, gerichtet, gericht, dirigé, orienté, dirigida, dirigido, dirigit, direcionado, orientato, orientat,"
    "řízené, irányított, yönlü, ориентированное, режисер, 有向, 有向的, 有向性"
)
UNDIRECTED = _words(
    "undirected, mutual, ungerichtet, ongericht, non dirigé, non orienté, no dirigida, no dirigido, não dirigido,"
    "no dirigit, não direcionado, non orientato, neorientat, neřízené, irányítatlan, yönsüz, неориентированное,"
    "нережисований, 無向, 无向的, 無向性"
)


class NamedPair(NamedTuple):
    """Two columns whose names suggest the ends of an edge."""

    ends: tuple[int, int]
    certain: bool
    """Whether the names hardly mean anything else."""
    may_be_times: bool


def named_pairs(names: Sequence[str]) -> list[NamedPair]:
    """Every such pair in a header, the most telling first."""
    if ends := neo4j_ends(names):
        return [NamedPair(ends, certain=True, may_be_times=False)]
    place = {plain(name): i for i, name in reversed(list(enumerate(names)))}
    found: dict[tuple[int, int], NamedPair] = {}
    for first, second in (*_CERTAIN_PAIRS, *_LIKELY_PAIRS, *_affixed(list(reversed(place)))):
        if first in place and second in place:
            ends = place[first], place[second]
            if first == "tail":  # an arc runs from its tail, but a triple from its head: both put that first
                ends = min(ends), max(ends)
            timed = re.search("start|from", first) is not None
            found.setdefault(ends, NamedPair(ends, [first, second] in _CERTAIN_PAIRS, timed))
    return list(found.values())


def _affixed(names: list[str]) -> Iterator[list[str]]:
    known = set(names)
    for name in names:
        for first, second in _AFFIXES:
            if name == first:
                continue
            if name.endswith(first) and name.removesuffix(first) + second in known:
                yield [name, name.removesuffix(first) + second]
            if name.endswith(f"{first}id") and name.removesuffix(f"{first}id") + f"{second}id" in known:
                yield [name, name.removesuffix(f"{first}id") + f"{second}id"]
            if len(first) > 1 and name.startswith(first) and second + name.removeprefix(first) in known:
                yield [name, second + name.removeprefix(first)]


def neo4j_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The ends in an export by APOC, or in a file for neo4j-admin."""
    if "_start" in names and "_end" in names:
        return names.index("_start"), names.index("_end")
    roles = {match[1].lower(): i for i, name in enumerate(names) if (match := _NEO4J_END.fullmatch(name))}
    return (roles["start"], roles["end"]) if len(roles) == 2 else None


def id_space(name: str) -> str:
    """Neo4j's ids are unique only within the space that a header such as :START_ID(Person) names."""
    match = re.fullmatch(r"(?i).*:(?:start_|end_)?id\((.*)\)", name)
    return match[1] if match else ""


def names_row_numbers(name: str) -> bool:
    """As pandas, R, readr and igraph call the column that they add."""
    return name in ("", "...1") or plain(name) in ROW_NUMBERS


def names_time(word: str) -> bool:
    return _TIMES.fullmatch(word) is not None


def names_ends(names: Sequence[str]) -> bool:
    """Whether two of these can hardly be anything but ends. E1 and E2 could be two of many things."""
    return any(pair.certain or plain(names[pair.ends[0]]) in ("u", "i", "ego") for pair in named_pairs(names))


def is_column_word(name: str) -> bool:
    return plain(name) in ATTRIBUTES | NODE_IDS | THINGS
