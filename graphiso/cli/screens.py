"""graphiso find, for many molecules or many queries."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import graphiso
from graphiso import chemistry
from graphiso._base import counted, printable
from graphiso.chemistry import Molecule, Query, SubstructureResult
from graphiso.cli import matches, terminal
from graphiso.cli.matches import Request, Tally
from graphiso.cli.saving import save_picture
from graphiso.cli.status import Exit
from graphiso.errors import InputError, TimedOutError

_HITS_SHOWN = 20
_NOTES_SHOWN = 8
_ERRORS_SHOWN = 20


def meaning_of_count(request: Request) -> str:
    return "one for each set of atoms" if request.unique else "every mapping; --unique takes each set of atoms once"


def search_facts(queries: list[Query], induced: bool, stereo: bool) -> Iterator[tuple[str, str]]:
    yield matches.induced_fact(induced, "atoms", "bonds")
    yield "stereo", "compared" if stereo else "ignored (compare with --stereo)"
    if len(queries) > 1:
        yield "patterns", f"{len(queries):,} SMARTS"
    else:
        kind = " as SMARTS" if queries[0].smarts else ""
        yield "pattern", f"{queries[0].name}{kind}: {counted(queries[0].mol.GetNumAtoms(), 'atom')}"


@dataclass
class Screen:
    queries: list[Query]
    manner: dict[str, Any]
    request: Request
    bad: list[InputError] = field(default_factory=list)
    hits: list[dict[str, Any]] = field(default_factory=list)
    """As in the JSON, one for each pair of a molecule and a query. The molecules themselves would fill the memory."""
    first_hit: SubstructureResult | None = None
    searched: int = 0
    holding: int = 0
    complete: bool = True
    reading: graphiso.Reading | None = None
    notes: list[str] = field(default_factory=list)

    def run(self, molecules: Iterable[Molecule]) -> None:
        for query in self.queries:
            own = query.notes(stereo=self.manner["stereo"])
            self.notes += [f"{query.name}: {note}" for note in own] if len(self.queries) > 1 else own
        with terminal.progress_display() as progress:
            limits: dict[str, Any] = {"timeout": self.request.remaining, "progress": progress}
            try:
                for one in chemistry.screen(self.queries, molecules, on_error=self.bad.append, **self.manner, **limits):
                    self.searched += 1
                    self.holding += bool(one)
                    self.reading = self.reading or one.molecule.reading
                    self.notes += one.notes
                    for place, result in one.hits.items():
                        self._add(place, result)
            except TimedOutError:
                self.complete = False

    def _add(self, place: int, result: SubstructureResult) -> None:
        query, molecule, request = result.query, result.molecule, self.request
        if self.first_hit is None:
            self.first_hit = result
        hit: dict[str, Any] = {"record": molecule.name, "name": molecule.title, "pattern": query.name}
        hit |= {"pattern_index": place, "mapping": matches.as_texts(result.mapping or {})}
        self.hits.append(hit)
        given: dict[str, Any] = self.manner | {"unique": request.unique, "timeout": request.remaining}
        if request.counting:
            hit["count"] = chemistry.count_substructures(query, molecule, **given)
        elif request.listing:
            hit["mappings"] = list(map(matches.as_texts, chemistry.substructure_mappings(query, molecule, **given)))
            hit["count"] = len(hit["mappings"])

    def report(self, target: str) -> Exit:
        is_whole = self.complete and not self.bad
        without_a_hit = "absent" if is_whole else "undecided"
        verdict = "found" if self.hits else without_a_hit
        status = matches.STATUS[verdict]
        if not is_whole:
            status = Exit.BAD_INPUT if self.complete else Exit.UNDECIDED
        self._print_errors()
        if self.first_hit is None and self.request.plot is not None:
            terminal.warn(f"{self.request.plot} was not written: there is no hit to draw")
        picture = None if self.first_hit is None else save_picture(self.first_hit, self.request.plot)
        if self.request.as_json:
            terminal.say_json({"verdict": verdict} | self._to_dict())
            return status
        headline = f"found in {self.holding:,} of {counted(self.searched, 'molecule')}"
        terminal.headline(f"undecided: {headline}" if verdict == "undecided" else headline, matches.STATUS[verdict])
        terminal.facts(chain(self._hit_facts(), self._input_facts(target)))
        if picture is not None:
            terminal.facts([("saved", f"{picture}, which shows the first hit")])
        return status

    def _print_errors(self) -> None:
        """A file of another kind has a bad record on every line, which would bury the report."""
        shown = self.bad if self.request.verbose else self.bad[:_ERRORS_SHOWN]
        for error in shown:
            terminal.say(f"error: {printable(error)}", stream=sys.stderr)
        if len(shown) < len(self.bad):
            terminal.say(f"error: and {len(self.bad) - len(shown):,} more (--verbose shows all)", stream=sys.stderr)

    def _total(self) -> Tally | None:
        if not self.request.counting and not self.request.listing:
            return None
        counts = [hit.get("count", 1) for hit in self.hits]  # a hit that was not counted in time has its one mapping
        return Tally(sum(counts), self.complete)

    def _to_dict(self) -> dict[str, Any]:
        total = self._total()
        drawn = self.queries[0].molecule
        readings = [drawn.reading if drawn else None, self.reading]
        return {
            **self.manner,
            "smarts": self.queries[0].smarts,
            "searched": self.searched,
            "holding": self.holding,
            "hits": self.hits,
            **({} if total is None else {"unique": self.request.unique} | total.to_dict()),
            "complete": self.complete,
            "certificate": None,
            "errors": list(map(str, self.bad)),
            "reading": [None if reading is None else reading.to_dict() for reading in readings],
            "notes": self.notes,
            "seconds": self.request.clock.elapsed,
        }

    def _hit_facts(self) -> Iterator[tuple[str, str]]:
        shown = self.hits if self.request.verbose or self.request.listing else self.hits[:_HITS_SHOWN]
        for hit in shown:
            text = f"{hit['record']} ({printable(hit['name'], 40)})" if hit["name"] else hit["record"]
            if len(self.queries) > 1:
                text += f": {hit['pattern']}"
            if "count" in hit:
                text += f": {counted(hit['count'], 'match', 'matches')}"
            yield "hits", text
            yield from (("hits", f"  {matches.one_line(mapping)}") for mapping in hit.get("mappings", ()))
        if len(shown) < len(self.hits):
            yield "hits", f"and {len(self.hits) - len(shown):,} more (--verbose shows all)"
        if (total := self._total()) is not None:
            yield "matches", total.describe(meaning_of_count(self.request))
        if not self.complete:
            yield "undecided", "the time ran out before the whole file was searched"
        if self.bad:
            yield "bad", f"{counted(len(self.bad), 'record')} could not be read, so nothing is known of those"

    def _input_facts(self, target: str) -> Iterator[tuple[str, str]]:
        yield from search_facts(self.queries, **self.manner)
        yield "target", target
        if self.reading is not None:
            yield "read", f"target as {self.reading}"
        yield from terminal.first_rows("note", self.notes, _NOTES_SHOWN, self.request.verbose)
