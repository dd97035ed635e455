"""What import-linter leaves out: imports for type checking, and fronts."""

import graphlib
from importlib import import_module

import grimp
import pytest

ENGINE = "graphiso.procrustes"
PARTS = [f"{ENGINE}.{part}" for part in ("model", "conic", "structured", "methods")]
FRONTS = [ENGINE, *PARTS, "graphiso.permutations", "graphiso.matching"]


def is_within(module, package):
    return module == package or module.startswith(f"{package}.")


@pytest.fixture(scope="module")
def imports():
    """For each module all that it imports, in functions and for type checking too."""
    graph = grimp.build_graph("graphiso", cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


def test_the_engine_has_no_import_circle(imports):
    own = {module: imported for module, imported in imports.items() if is_within(module, ENGINE)}
    order = list(graphlib.TopologicalSorter(own).static_order())  # raises on a circle, and names it
    assert order.index(f"{ENGINE}.model") < order.index(f"{ENGINE}.problem")


@pytest.mark.parametrize("front", FRONTS)
def test_nothing_reaches_behind_a_front(imports, front):
    outside = [module for module in imports if not is_within(module, front)]
    assert not [(module, name) for module in outside for name in imports[module] if name.startswith(f"{front}.")]


@pytest.mark.parametrize("front", FRONTS)
def test_a_front_has_what_it_offers(front):
    package = import_module(front)
    assert all(hasattr(package, name) for name in [*package.__all__, *dir(package)])
