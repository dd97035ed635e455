"""When two attribute values are equal, in every call that compares them."""

import datetime
import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphiso
from graphiso import Graph, InputError
from graphiso.graph import Hyperedge
from graphiso.graph.tokens import token

instant, duration = np.datetime64, np.timedelta64
ALIKE = [
    [*(instant("2020-01-01", unit) for unit in ("h", "s", "ns", "10ms")), datetime.datetime(2020, 1, 1)],
    [*(instant("2020-01-01", unit) for unit in ("Y", "M", "D")), datetime.date(2020, 1, 1)],
    [instant("1969-12-31T23:59:59.5", unit) for unit in ("ms", "ns", "as")],
    [instant(1, "ns"), instant(1000, "ps")],
    [instant("12020-03", unit) for unit in ("M", "D")],
    [instant("12020-03", unit) for unit in ("h", "s")],
    [1 + 2j, np.complex64(1 + 2j), np.clongdouble(1 + 2j)],
    [duration(1, "Y"), duration(12, "M")],
    [duration(1, "M")],
    [duration(1, "ns"), duration(1000, "ps")],
    [duration(1, "W"), duration(168, "h"), duration(7 * 86400 * 10**9, "ns"), datetime.timedelta(7)],
    [1, 1.0],
    [float("nan"), np.float32("nan")],
    [[1, 2], (1, 2), np.array([1.0, 2.0])],
    [np.array([1], "m8[Y]"), [duration(12, "M")], np.array([(12,)], [("age", "m8[M]")])[0]],
    [np.array([1], "m8[ns]")],
]


def test_every_call_agrees_on_which_values_are_equal():
    graphs = [(i, Graph(2, [0], [1], node_attrs={"x": [value, 0]})) for i, own in enumerate(ALIKE) for value in own]
    for (i, a), (j, b) in itertools.combinations(graphs, 2):
        answers = {
            graphiso.is_isomorphic(a, b, node_attrs="x"),
            graphiso.canonical_form(a, node_attrs="x") == graphiso.canonical_form(b, node_attrs="x"),
            graphiso.canonical_hash(a, node_attrs="x") == graphiso.canonical_hash(b, node_attrs="x"),
        }
        assert answers == {i == j}, (a.node_attrs, b.node_attrs)


def test_an_array_as_a_column_keeps_its_unit():
    years, months, twelve = (
        Graph(1, node_attrs={"x": np.array([count], f"m8[{unit}]")}) for count, unit in ((1, "Y"), (1, "M"), (12, "M"))
    )
    assert graphiso.is_isomorphic(years, twelve, node_attrs="x")
    assert not graphiso.is_isomorphic(years, months, node_attrs="x")


@given(st.datetimes())
def test_an_instant_has_the_token_of_its_datetime(moment):
    assert token(instant(moment)) == f"time[{moment.isoformat()}]"


@given(st.datetimes(), st.sampled_from(["Y", "M", "W", "D", "3D", "h", "m", "s", "ms", "us"]))
def test_a_time_that_python_can_hold_keeps_its_stored_token(moment, unit):
    value = instant(moment).astype(f"M8[{unit}]")
    if isinstance(value.item(), datetime.date):  # a week can start before the year 1
        assert token(value) == f"time[{value.item().isoformat()}]"


def test_a_date_beside_its_midnight_is_pointed_out():
    day, midnight, noon = (Graph(1, node_attrs={"x": [instant("2020-01-01" + hour)]}) for hour in ("", "T00", "T12"))
    assert "a date never equals an instant" in graphiso.check(day, midnight, node_attrs="x").notes[0]
    assert not graphiso.check(day, noon, node_attrs="x").notes


def test_pandas_agrees_with_numpy_to_the_nanosecond():
    pd = pytest.importorskip("pandas")
    assert token(pd.Timestamp(1001)) == token(instant(1001, "ns"))
    assert token(pd.Timedelta(1001)) == token(duration(1001, "ns"))


def test_forms_compare_the_values_of_edges_and_hyperedges():
    def form(value, other):
        hyperedge = Hyperedge(((0, "undir"), (1, "undir")), {"x": other})
        graph = Graph(2, [0], [1], edge_attrs={"x": [value]}, hyperedges=[hyperedge])
        return graphiso.canonical_form(graph, edge_attrs="x")

    assert form(np.arange(2), float("nan")) == form((0, 1), float("nan")) != form((0, 1), 0)


def test_graphs_with_values_that_have_no_token_can_be_compared():
    first, second = (Graph(2, node_attrs={"x": [range(3), np.arange(2)]}) for _ in range(2))
    assert first == second != Graph(2, node_attrs={"x": [range(4), np.arange(2)]})


def test_a_duration_is_no_weight():
    graph = Graph(2, [0], [1], edge_attrs={"w": [duration(1, "Y")]})
    with pytest.raises(InputError, match="no finite number"):
        graphiso.check(graph, graph, weight="w")
