"""One spelling for all resonance forms: those that differ only in where charges and pi bonds are drawn.

A move shifts pi bonds along a conjugated path, so that the atoms at its two ends trade a charge or cancel two. All
forms within reach are listed, and the most conventional is kept. It is a real form and not a blend, so a molecule
that is drawn the usual way keeps its labels and its key.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product
from math import prod
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from graphiso._base import Monitor
from graphiso.chemistry.acids import site_rank, skeleton_colours
from graphiso.chemistry.azo_oxides import is_azo_oxide, with_azo_bonds
from graphiso.chemistry.encoding import Encoder
from graphiso.chemistry.kekule import Kekule
from graphiso.chemistry.structure import Annotation, Atom, Structure

_MAX_FORMS = 500  # of one conjugated system; dyes and porphyrins have a few dozen
_MAX_SPELLINGS = 128  # of one molecule, each of which costs a comparison a canonical form
_CARBON, _NITROGEN, _OXYGEN, _PHOSPHORUS = 6, 7, 8, 15
_VALENCES = {7: 3, 8: 2, 15: 3, 16: 2, 17: 1, 33: 3, 34: 2, 35: 1, 51: 3, 52: 2, 53: 1}  # of the neutral atoms
_HALOGENS = (17, 35, 53)
_CATION_RANKS = {7: 0, 8: 1, 16: 1, 34: 1}  # the elements that a charge can move to, the most usual first
_ANION_RANKS = {34: 0, 16: 1, 7: 2, 8: 3}
_LAST_RANK = 4

Form: TypeAlias = tuple[tuple[int, int], ...]
"""The charge and the number of pi bonds of each atom of a system."""


class _Cost(NamedTuple):
    """Of a form. Less is better, and an earlier field outweighs the later ones."""

    likelihood: tuple[int, ...]
    without_proton: int
    acid: tuple[int, ...]
    benzenoid: int
    custom: tuple[int, ...]


def in_one_spelling(structure: Structure, monitor: Monitor, *, neutralising: bool) -> Structure:
    """If `neutralising`, a charge goes by preference where adding or removing a proton gives the usual tautomer."""
    if not any(map(itemgetter(2), structure.atoms)):
        return structure
    around = structure.neighbours()
    systems = _systems(structure.atoms, around, neutralising, monitor)
    if any(system.is_cut_short for system in systems):
        structure = structure.noting("has too many resonance forms to list, so another spelling may get another key")
    systems = [system for system in systems if len(system.forms) > 1]
    if systems:
        structure = _without_loose_bonds(structure, systems, around)
        structure = _in_forms(structure, systems, _chosen_forms(structure, systems, around, neutralising, monitor))
    return with_azo_bonds(structure, around)


def likely_spellings(structure: Structure, monitor: Monitor) -> list[Structure]:
    """The written one, and all as likely as the best unless they are very many."""
    around = structure.neighbours()
    systems = [system for system in _systems(structure.atoms, around, True, monitor) if len(system.forms) > 1]
    choices = [system.likely for system in systems]
    if not systems or prod(map(len, choices)) > _MAX_SPELLINGS:
        return [structure]
    turning = _without_loose_bonds(structure, systems, around)
    return [structure, *(_in_forms(turning, systems, forms) for forms in product(*choices))]


def _systems(atoms: list[Atom], around: list[list[int]], neutralising: bool, monitor: Monitor) -> list[_System]:
    systems: list[_System] = []
    placed: set[int] = set()
    for v, atom in enumerate(atoms):
        if atom.charge and v not in placed and not _is_settled(v, atoms, around):
            systems.append(_System(v, atoms, around, neutralising, monitor))
            placed.update(systems[-1].members)
    return systems


def _without_loose_bonds(structure: Structure, systems: list[_System], around: list[list[int]]) -> Structure:
    """A bond that is double in only some of the likely forms can turn."""
    loose = {v for system in systems for v in system.loose_atoms()}
    kept = tuple(
        parity
        for parity in structure.parities
        if not parity.is_flat or loose.isdisjoint(parity.atoms) or is_azo_oxide(parity.atoms, structure.atoms, around)
    )
    if len(kept) == len(structure.parities):
        return structure
    return replace(structure, parities=kept).noting(
        "has E or Z at a bond that resonance makes single; it does not count"
    )


def _chosen_forms(
    structure: Structure, systems: list[_System], around: list[list[int]], neutralising: bool, monitor: Monitor
) -> list[Form]:
    tied = [system for system in systems if len(system.best) > 1]
    if tied and neutralising:  # the choice makes a tautomer, which a further option must not change
        colours = skeleton_colours(structure.atoms, around, monitor)
        for system in tied:
            system.prefer_by_colour(colours)
    for system in tied:
        system.prefer_double([parity.atoms for parity in structure.parities if parity.is_flat])
    if all(len(system.best) == 1 for system in systems):
        return [system.best[0] for system in systems]
    ranks = _ranks(structure, systems, monitor)
    return [system.first_of_best(ranks) for system in systems]


def _in_forms(structure: Structure, systems: list[_System], forms: Sequence[Form]) -> Structure:
    atoms = list(structure.atoms)
    for system, form in zip(systems, forms, strict=True):
        for v, (charge, pi_bonds) in zip(system.members, form, strict=True):
            atoms[v] = atoms[v]._replace(charge=charge, pi_bonds=pi_bonds)
    return replace(structure, atoms=atoms)


def _is_settled(v: int, atoms: list[Atom], around: list[list[int]]) -> bool:
    """A quick look that spares ammonium, nitro, carboxylate and the like the search."""
    atom = atoms[v]
    if atom.element == _CARBON:
        return False
    if not atom.pi_bonds and not any(atoms[w].pi_bonds or atoms[w].charge for w in around[v]):
        return True
    if atom == (_OXYGEN, 0, -1, 0, 0) and len(around[v]) == 1:
        v = around[v][0]
    elif atom.element != _NITROGEN or atom.charge < 0:
        return False
    oxo_groups = sum(atoms[w] == (_OXYGEN, 0, 0, 0, 1) and len(around[w]) == 1 for w in around[v])
    return 0 < atoms[v].pi_bonds == oxo_groups and (atoms[v].element == _NITROGEN or not atoms[v].charge)


def _ranks(structure: Structure, systems: list[_System], monitor: Monitor) -> list[int]:
    """The canonical order of the molecule in which each atom has all the states that the best forms give it."""
    atoms, states = list(structure.atoms), []
    for system in systems:
        for i, v in enumerate(system.members):
            atoms[v] = atoms[v]._replace(charge=0, pi_bonds=0)
            seen = sorted({form[j] for form in system.best for j in system.twins[i]})
            states.append(Annotation(f"states {seen}", (v,)))
    blend = replace(structure, atoms=atoms, annotations=(*structure.annotations, *states))
    _, order = Encoder(blend).form_and_order(monitor)
    return sorted(range(len(order)), key=order.__getitem__)


class _System:
    """The conjugated atoms round a charge, numbered from 0, and their forms."""

    def __init__(
        self, start: int, atoms: list[Atom], around: list[list[int]], neutralising: bool, monitor: Monitor
    ) -> None:
        self.members = [start]
        self.place = {start: 0}
        for v in self.members:
            for w in around[v]:
                if w not in self.place and _are_conjugated(atoms[v], atoms[w]):
                    self.place[w] = len(self.members)
                    self.members.append(w)
        self._atoms = [atoms[v] for v in self.members]
        self._degrees = [len(around[v]) for v in self.members]
        self._around = [[self.place[w] for w in around[v] if w in self.place] for v in self.members]
        self._whole = around
        self._whole_atoms = atoms
        self._neutralising = neutralising
        self._monitor = monitor
        alike: dict[tuple[int, ...], list[int]] = {}
        self.twins: list[list[int]] = []
        """For each atom, those that only their states tell from it, as with the oxygens of a nitro group."""
        for i, (v, atom) in enumerate(zip(self.members, self._atoms, strict=True)):
            kind = (around[v][0], atom.element, atom.isotope, atom.hydrogens) if len(around[v]) == 1 else (v,)
            self.twins.append(alike.setdefault(kind, []))
            self.twins[i].append(i)
        self._twin_sets = [twins for twins in alike.values() if len(twins) > 1]
        self.forms = self._all_forms()
        """The written one comes first."""
        self.is_cut_short = len(self.forms) >= _MAX_FORMS

    @cached_property
    def best(self) -> list[Form]:
        least = min(self._costs.values())
        return [form for form, cost in self._costs.items() if cost == least]

    @cached_property
    def likely(self) -> list[Form]:
        least = min(self._costs.values()).likelihood
        return [form for form, cost in self._costs.items() if cost.likelihood == least]

    def prefer_by_colour(self, colours: list[int]) -> None:
        own = [-colours[v] for v in self.members]
        self._narrow(lambda form: sorted(zip(own, form, strict=True)))

    def prefer_double(self, bonds: list[tuple[int, ...]]) -> None:
        """Of the best forms, keep those in which most of these bonds are double."""
        own = [[self.place[v] for v in ends] for ends in bonds if all(v in self.place for v in ends)]
        self._narrow(lambda form: sum(not self._can_be_double(ends, form) for ends in own))

    def _narrow(self, cost: Callable[[Form], Any]) -> None:
        least = min(map(cost, self.best))
        self.best = [form for form in self.best if cost(form) == least]

    def _can_be_double(self, ends: list[int], form: Form) -> bool:
        counts = {i: pi_bonds - (i in ends) for i, (_, pi_bonds) in enumerate(form)}
        return min(counts.values()) >= 0 and not self._placed(counts).spare

    def _placed(self, pi_bonds: dict[int, int]) -> Kekule:
        """Most of a system's time goes here."""
        self._monitor.poll()
        return Kekule(self._around, pi_bonds)

    def first_of_best(self, ranks: list[int]) -> Form:
        names = [min(ranks[self.members[j]] for j in twins) for twins in self.twins]
        return min(self.best, key=lambda form: sorted(zip(names, form, strict=True)))

    def loose_atoms(self) -> list[int]:
        """The heteroatoms whose pi bond is missing in a form as likely as the best."""
        ranks = {form: (cost.likelihood, cost.without_proton, cost.benzenoid) for form, cost in self._costs.items()}
        least = min(ranks.values())
        likely = [form for form, rank in ranks.items() if rank == least]
        return [
            v
            for i, v in enumerate(self.members)
            if self._atoms[i].element != _CARBON and any(not form[i][1] for form in likely)
        ]

    def _all_forms(self) -> list[Form]:
        written = self._tidied([(atom.charge, atom.pi_bonds) for atom in self._atoms])
        forms, seen = [written], {written}
        if max(pi_bonds for _, pi_bonds in written) > 3:  # aromatic as written, without a Kekulé form
            return forms
        waiting = deque(forms)
        while waiting and len(forms) < _MAX_FORMS:
            form = waiting.popleft()
            for moved in self._moves(form):
                if moved not in seen:
                    seen.add(moved)
                    forms.append(moved)
                    if self._charge_counts(moved) < self._charge_counts(form):
                        waiting = deque([moved])  # the rest of the worse forms lead nowhere that this one does not
                        break
                    waiting.append(moved)
        return forms

    def _charge_counts(self, form: Form) -> tuple[int, int]:
        """In all, and on carbon."""
        charges = [(abs(charge), atom.element) for (charge, _), atom in zip(form, self._atoms, strict=True) if charge]
        return sum(size for size, _ in charges), sum(element == _CARBON for _, element in charges)

    def _tidied(self, states: list[tuple[int, int]]) -> Form:
        """With the states of twins in order, so that swapping them makes no new form."""
        for twins in self._twin_sets:
            for i, state in zip(twins, sorted(states[i] for i in twins), strict=True):
                states[i] = state
        return tuple(states)

    def _moves(self, form: Form) -> Iterator[Form]:
        for i, (charge, pi_bonds) in enumerate(form):
            step = self._discharging_step(i, form)
            if not step or pi_bonds + step < 0:
                continue
            counts = {j: state[1] for j, state in enumerate(form)}
            counts[i] += step
            losing = self._placed(counts).atoms_left_spare()
            gaining = {k for j in losing for k in self._around[j]}
            for partners, change in ((losing, -1), (gaining, 1)):
                for j in partners:
                    if j != i and self._takes_charge(j, change, i, form):
                        states = list(form)
                        states[i] = (0, pi_bonds + step)
                        states[j] = (form[j][0] + charge, form[j][1] + change)
                        yield self._tidied(states)

    def _discharging_step(self, i: int, form: Form) -> int:
        """The change in its pi bonds by which the atom gives up its charge, or 0 if it cannot."""
        element, charge = self._atoms[i].element, form[i][0]
        if abs(charge) != 1:
            return 0
        if self._has_usual_valence(i, form):
            return -1 if charge > 0 and element != _CARBON else 1
        if charge > 0 or element < _PHOSPHORUS or element not in _VALENCES:
            return 0
        # An anion past its octet, such as a sulfinate with the charge on its sulfur.
        return -1 if self._valence(i, form) - charge - _VALENCES[element] in (2, 4) else 0

    def _valence(self, i: int, form: Form) -> int:
        return self._degrees[i] + self._atoms[i].hydrogens + form[i][1]

    def _has_usual_valence(self, i: int, form: Form) -> bool:
        element, charge = self._atoms[i].element, form[i][0]
        if element == _CARBON:
            return self._valence(i, form) == 4 - abs(charge)
        return self._valence(i, form) - charge == _VALENCES.get(element)

    def _takes_charge(self, i: int, change: int, source: int, form: Form) -> bool:
        """Whether atom i can take the source's charge, if its number of pi bonds changes so."""
        element, own = self._atoms[i].element, form[i][0]
        source_element, charge = self._atoms[source].element, form[source][0]
        if charge < 0 < own and change > 0 and element != _CARBON:
            return self._can_expand(i, form)
        if own == charge or not self._has_usual_valence(i, form):
            return False
        if element == _CARBON:
            return own == -charge if change > 0 else not own and source_element == _CARBON
        if change != charge:
            return False
        if own:
            return True
        if charge < 0:
            return element in _ANION_RANKS
        return element in _CATION_RANKS and _CATION_RANKS[element] <= _CATION_RANKS.get(source_element, _LAST_RANK)

    def _can_expand(self, i: int, form: Form) -> bool:
        """Whether a positive atom below the second row may pass its octet, as in a sulfoxide or an ylide."""
        element, (charge, pi_bonds) = self._atoms[i].element, form[i]
        if (
            element not in _VALENCES
            or element < _PHOSPHORUS
            or (self._valence(i, form) - charge - _VALENCES[element]) % 2
        ):
            return False
        if element in _HALOGENS:  # RDKit spells perchlorate and its like with charges, whatever the input
            return sum(self._atoms[j].element == _OXYGEN for j in self._around[i]) < self._degrees[i]
        if element == _PHOSPHORUS and pi_bonds:  # likewise P(=O)=C and P(=O)=N
            return not any(form[j][1] and self._atoms[j].element in (_CARBON, _NITROGEN) for j in self._around[i])
        return not pi_bonds or self._degrees[i] > 2

    @cached_property
    def _costs(self) -> dict[Form, _Cost]:
        return {form: self._cost(form) for form in self.forms}

    def _cost(self, form: Form) -> _Cost:
        """How unlikely a form is; then, among equally likely ones, how unusual it is to draw."""
        self._monitor.poll()
        atoms, around = self._atoms, self._around
        cations = [i for i, (charge, _) in enumerate(form) if charge > 0]
        anions = [i for i, (charge, _) in enumerate(form) if charge < 0]
        lone = [i for i in cations if not any(form[j][0] < 0 for j in self._around[i])]
        likelihood = (
            *self._charge_counts(form),
            len(lone),
            sum(_CATION_RANKS.get(atoms[i].element, _LAST_RANK) for i in cations),
        )
        benzenoid = -sum(self._is_benzenoid(ring, form) for ring in self._six_rings)
        without_proton = sum(not atoms[i].hydrogens for i in lone) if self._neutralising else 0
        beside_cation = [i for i in anions if any(form[j][0] > 0 for j in self._around[i])]
        custom = (
            -sum(atoms[i].element == _OXYGEN for i in beside_cation),  # an N-oxide
            -sum(form[i][1] for i in beside_cation),  # azides and diazo groups end in their anion
            sum(form[i][1] for i in anions),
            -sum(atoms[i].element == _OXYGEN and atoms[j].element == _PHOSPHORUS for i in anions for j in around[i]),
            sum(_ANION_RANKS.get(atoms[i].element, _LAST_RANK) for i in anions),
            sum(not self._is_in_ring(i) for i in cations),
            -sum(atoms[i].hydrogens for i in cations),
            sum(atoms[j].element != _CARBON for i in anions for j in around[i]),
            -sum(atoms[i].isotope for i in anions),
        )
        return _Cost(likelihood, without_proton, self._acid_cost(form), benzenoid, custom)

    def _acid_cost(self, form: Form) -> tuple[int, ...]:
        """How unusual the acid of an anion is: benzene rings come first, and then the kinds of the protons' places."""
        if not self._neutralising or sum(charge for charge, _ in form) >= 0:
            return ()
        atoms = list(self._whole_atoms)
        for v, (charge, pi_bonds) in zip(self.members, form, strict=True):
            atoms[v] = atoms[v]._replace(charge=charge, pi_bonds=pi_bonds)
        sites = [site_rank(v, atoms, self._whole) for v in self.members if atoms[v].charge < 0]
        carbocycles = [ring for ring in self._six_rings if all(self._atoms[i].element == _CARBON for i in ring)]
        benzenes = sum(self._is_benzenoid(ring, form) for ring in carbocycles)
        return -benzenes, sum(kind for kind, _ in sites), sum(distance for _, distance in sites)

    @cached_property
    def _six_rings(self) -> set[frozenset[int]]:
        paths = [[i] for i in range(len(self._atoms))]
        for _ in range(5):
            paths = [[*path, j] for path in paths for j in self._around[path[-1]] if j > path[0] and j not in path]
        return {frozenset(path) for path in paths if path[0] in self._around[path[-1]]}

    def _is_benzenoid(self, ring: frozenset[int], form: Form) -> bool:
        """Whether some Kekulé form has three double bonds in this ring."""
        if any(form[i][1] != 1 for i in ring):
            return False
        return not self._placed({i: state[1] for i, state in enumerate(form) if i not in ring}).spare

    def _is_in_ring(self, i: int) -> bool:
        """Of up to six atoms."""
        start = self.members[i]
        paths = [[start, w] for w in self._whole[start]]
        for _ in range(4):
            paths = [[*path, w] for path in paths for w in self._whole[path[-1]] if w not in path]
            if any(start in self._whole[path[-1]] for path in paths):
                return True
        return False


def _are_conjugated(first: Atom, second: Atom) -> bool:
    unsaturated = [bool(atom.pi_bonds or atom.charge) for atom in (first, second)]
    if all(unsaturated):
        return True
    return (unsaturated[0] and second.element in _VALENCES) or (unsaturated[1] and first.element in _VALENCES)
