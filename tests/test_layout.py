"""What import-linter leaves out: imports for type checking, lazy fronts, attributes and Cython."""

import ast
import graphlib
import re
from functools import cache
from importlib import import_module

import grimp
import pytest
from imports import PACKAGE, imported_by

ENGINE = "graphiso.procrustes"
PARTS = [f"{ENGINE}.{part}" for part in ("model", "conic", "structured", "methods")]
PACKAGES = sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))
FRONTS = [*(f"graphiso.{package}" for package in PACKAGES), *PARTS]
PUBLIC = ["graphiso", "graphiso.chemistry", ENGINE, "graphiso.suites"]

# Cython takes declarations only from a .pxd file, which no front can offer.
SHARED_DECLARATIONS = "graphiso.search._clock."
NAMED_TUPLE_METHODS = {"_asdict", "_replace"}  # public, in spite of their names

# Of _base, the command line may use what deals with text, files and progress.
CLI_HELPERS = {
    *("big_number", "counted", "dimensions", "printable"),
    *("PathLike", "check_outputs", "write_csv"),
    *("Monitor", "Progress", "Matrix"),
}


def is_within(module, package):
    return module == package or module.startswith(f"{package}.")


@pytest.fixture(scope="module")
def imports():
    """For each module all that it imports, in functions and for type checking too."""
    graph = grimp.build_graph("graphiso", cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


@cache
def trees_of(package):
    return [ast.parse(path.read_text("utf-8")) for path in (PACKAGE / package).rglob("*.py")]


def names_used(tree):
    """The full name of all that a module takes from graphiso, by import or as an attribute of what it imported."""
    bound = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            bound |= {alias.asname or alias.name: alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            bound |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
    names = set(bound.values())
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and re.fullmatch(r"[\w.]+", dotted := ast.unparse(node)):
            first, rest = dotted.split(".", 1)
            if first in bound:
                names.add(f"{bound[first]}.{rest}")
    return {name for name in names if name.startswith("graphiso.")}


def front_and_member(name):
    """For graphiso.chemistry.Molecule.mol, "graphiso.chemistry" and "Molecule"."""
    _, first, *rest = name.split(".")
    if rest and first in (*PACKAGES, "errors"):
        return f"graphiso.{first}", rest[0]
    return "graphiso", first


def is_offered(name):
    front, member = front_and_member(name)
    if front == "graphiso" and member in (*PACKAGES, "__version__"):
        return True
    module = import_module(front)
    if front == "graphiso.errors":
        return hasattr(module, member)
    is_lazy = "__dir__" in vars(module)  # such a front may offer more than it makes public
    return member in module.__all__ or (is_lazy and member in dir(module))


def is_for_the_cli(name):
    front, member = front_and_member(name)
    if front == "graphiso._base":
        return member in CLI_HELPERS
    if front in PUBLIC:
        return member in (*import_module(front).__all__, "chemistry", "__version__")
    return front in ("graphiso.cli", "graphiso.errors")


def private_members(trees):
    """The private members that these modules define, and those that they use on anything but `self`."""
    defined = set()
    used = set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        if isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
        elif isinstance(node, ast.Attribute):
            is_own = isinstance(node.value, ast.Name) and node.value.id in ("self", "cls")
            (defined if is_own else used).add(node.attr)
    return [{name for name in names if re.match("_[^_]", name)} for names in (defined, used)]


def test_the_engine_has_no_import_circle(imports):
    own = {module: imported for module, imported in imports.items() if is_within(module, ENGINE)}
    order = list(graphlib.TopologicalSorter(own).static_order())  # raises on a circle, and names it
    assert order.index(f"{ENGINE}.model") < order.index(f"{ENGINE}.problem")


@pytest.mark.parametrize("front", FRONTS)
def test_nothing_reaches_behind_a_front(imports, front):
    outside = [module for module in imports if not is_within(module, front)]
    taken = [(module, name) for module in outside for name in imports[module] if name.startswith(f"{front}.")]
    assert [(module, name) for module, name in taken if not is_offered_module(name)] == []


def is_offered_module(name):
    front, _, member = name.rpartition(".")
    return member in getattr(import_module(front), "__all__", ())


@pytest.mark.parametrize("front", ["graphiso", *FRONTS])
def test_a_front_has_what_it_offers(front):
    package = import_module(front)
    assert all(hasattr(package, name) for name in [*package.__all__, *dir(package)])


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_takes_only_what_others_offer(package):
    names = imported_by(package).union(*map(names_used, trees_of(package))) - {"graphiso"}
    foreign = {name for name in names if not name.startswith((f"graphiso.{package}.", SHARED_DECLARATIONS))}
    assert {name for name in foreign if not is_offered(name)} == set()


@pytest.mark.parametrize("package", PACKAGES)
def test_a_package_uses_no_private_member_of_another(package):
    own, used = private_members(trees_of(package))
    theirs, _ = private_members(tree for other in PACKAGES if other != package for tree in trees_of(other))
    assert (used - own - NAMED_TUPLE_METHODS) & theirs == set()


def test_the_command_line_calls_only_the_public_api():
    names = set().union(*map(names_used, trees_of("cli")))
    assert {"graphiso.check", "graphiso.chemistry.compare", "graphiso.procrustes.Problem"} <= names
    assert {name for name in names if not is_for_the_cli(name)} == set()


@pytest.mark.parametrize(
    "source",
    [
        "from graphiso.formats import load",
        "from graphiso.chemistry import graph_of",
        "from graphiso._base import processes",
        "import graphiso\ngraphiso.formats.load",
        "import graphiso\ngraphiso.chemistry.parsing.load",
        "import graphiso as gi\ngi.chemistry.graph_of",
        "def late():\n    from graphiso import procrustes as pp\n    pp.describe()",
    ],
)
def test_each_way_round_the_public_api_is_seen(source):
    assert not all(map(is_for_the_cli, names_used(ast.parse(source))))
