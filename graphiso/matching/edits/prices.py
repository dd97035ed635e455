"""The costs of edits as exact fractions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple, fields
from fractions import Fraction
from typing import NamedTuple

from graphiso.errors import InputError
from graphiso.matching.edit_model import EditCosts

_MAX_DENOMINATOR = 10**6


class Prices(NamedTuple):
    """The fields are those of `EditCosts`."""

    insert_node: Fraction
    delete_node: Fraction
    relabel_node: Fraction
    insert_edge: Fraction
    delete_edge: Fraction
    relabel_edge: Fraction

    @classmethod
    def of(cls, costs: EditCosts) -> Prices:
        return cls(*map(_as_meant, astuple(costs)))

    @property
    def replace_node(self) -> Fraction:
        return self.delete_node + self.insert_node

    @property
    def replace_edge(self) -> Fraction:
        return self.delete_edge + self.insert_edge

    @property
    def change_edge(self) -> Fraction:
        """The cheaper way to give an edge another label. A node has no such choice, as its edges would go with it."""
        return min(self.relabel_edge, self.replace_edge)


def as_costs(costs: EditCosts | Mapping[str, float] | None) -> EditCosts:
    """From a user's argument."""
    if costs is None:
        return EditCosts()
    if isinstance(costs, EditCosts):
        return costs
    names = [field.name for field in fields(EditCosts)]
    if not isinstance(costs, Mapping):
        raise InputError(f"the costs must be an EditCosts, or a dict with any of {', '.join(names)}; not {costs!r}")
    for name in costs:
        if name not in names:
            raise InputError(f'there is no cost "{name}"; choose from {", ".join(names)}')
    return EditCosts(**costs)


def _as_meant(cost: float) -> Fraction:
    """A float that is the nearest one to a simple fraction, as 0.1 is, stands for that fraction."""
    exact = Fraction(cost if isinstance(cost, int | Fraction) else float(cost))
    simple = exact.limit_denominator(_MAX_DENOMINATOR)
    return simple if float(simple) == cost else exact
