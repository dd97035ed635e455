"""What results say about how their graphs were read."""

from collections.abc import Iterable

from graphiso._base import JsonObject
from graphiso.graph.labels import attributes_of
from graphiso.graph.structure import Graph


def notes_of(graphs: Iterable[Graph]) -> tuple[str, ...]:
    """The notes of one or two graphs, each with "A: " or "B: " in front."""
    return tuple(f"{side}: {note}" for side, graph in zip("AB", graphs, strict=False) for note in graph.notes)


def readings_as_data(graphs: Iterable[Graph]) -> list[JsonObject | None]:
    """For JSON. None stands for a graph that was given as an object."""
    return [None if graph.reading is None else graph.reading.to_dict() for graph in graphs]


def attributes_as_data(graphs: Iterable[Graph], node: Iterable[str], edge: Iterable[str]) -> JsonObject:
    """For JSON: the attributes that were compared, and the others that the graphs have."""
    present = attributes_of(*graphs)
    compared = {"node": list(node), "edge": list(edge)}
    ignored = {
        "node": [key for key in present.node if key not in compared["node"]],
        "edge": [key for key in present.edge if key not in compared["edge"]],
    }
    return {"compared": compared, "ignored": ignored}
