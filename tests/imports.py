"""What the source files import, Cython's included, and down to the names that they take from a lazy front."""

import ast
import re
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "graphiso"

_STATEMENT = re.compile(r"(?m)^ *(from [\w.]+ c?import (?:\([^)]*\)|.*)|c?import [\w.]+.*)")


def names_in(source):
    """Each imported name of graphiso's own, in full. A relative import is given as it is written."""
    for statement in _STATEMENT.findall(source):
        (node,) = ast.parse(statement.replace("cimport", "import")).body
        prefix = f"{'.' * node.level}{node.module or ''}." if isinstance(node, ast.ImportFrom) else ""
        yield from (prefix + alias.name for alias in node.names if (prefix + alias.name).startswith(("graphiso", ".")))


def imported_by(package):
    """The names that a package takes from outside itself."""
    files = [path for path in (PACKAGE / package).rglob("*") if path.suffix in (".py", ".pyx", ".pxd")]
    assert files, f"there is no package {package}"
    names = {name for path in files for name in names_in(path.read_text("utf-8"))}
    return {name for name in names if not name.startswith(f"graphiso.{package}.")}
