"""Run the tests on the oldest versions that pyproject.toml allows, in an environment of their own.

    python scripts/check_minimums.py FOLDER [arguments for pytest]

FOLDER holds the environment, and is reused. The tests import this checkout, so its kernels must be built, by the
Python that runs this script. Use the oldest Python that the project supports.
"""

import argparse
import os
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXTRAS = ("chem", "dask", "plot")  # MOSEK is left out, since it does nothing without a licence
NOT_FOR_TESTS = ("cython-lint", "graphiso", "mkdocs", "mypy", "ruff")


def requirements() -> list[str]:
    """The product's own, each at its minimum, and whatever versions of the tests' tools go with them."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    optional = project["optional-dependencies"]
    own = project["dependencies"] + [line for extra in EXTRAS for line in optional[extra]]
    if open_ended := [line for line in own if ">=" not in line]:
        sys.exit(f"these requirements declare no minimum: {', '.join(open_ended)}")
    tools = [line for line in optional["dev"] if not line.startswith(NOT_FOR_TESTS)]
    return [*map(pinned, own), *tools]


def pinned(requirement: str) -> str:
    """A minimum of 1.6 is 1.6.0. One without a release of that number, as RDKit's 2026.3, needs all its digits."""
    return requirement.replace(">=", "==")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("folder", type=Path)
    options.add_argument("pytest", nargs=argparse.REMAINDER)
    arguments = options.parse_args()
    python = arguments.folder.resolve() / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not python.parent.exists():
        venv.create(arguments.folder, with_pip=True)
    if subprocess.run([python, "-m", "pip", "install", "--quiet", *requirements()]).returncode:
        sys.exit("the declared minimums cannot be installed together")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    sys.exit(subprocess.run([python, "-m", "pytest", *arguments.pytest], cwd=ROOT, env=environment).returncode)


if __name__ == "__main__":
    main()
