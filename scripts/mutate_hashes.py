"""Show that the tests pin the hash schemes: make each change in hash_mutations.toml, and see a test fail.

    python scripts/mutate_hashes.py [TEXT...]

With TEXT, only the changes whose file or old text holds it. The work is done in a temporary copy of this checkout,
whose kernels must be built in place. The status is 1 if any change ends otherwise than the list expects.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[1]
TEST_SECONDS = 120  # many times what the tests take, so that only an endless loop meets it
DIRECTIVES = "language_level=3,boundscheck=False,wraparound=False,cdivision=True,auto_pickle=False"  # as in setup.py


class Mutation(NamedTuple):
    file: str
    old: str
    new: str
    harmless: str = ""
    """Why the change cannot affect a hash. Such a change must pass the tests."""


def listed_mutations() -> list[Mutation]:
    table = tomllib.loads((ROOT / "scripts" / "hash_mutations.toml").read_text())
    return [Mutation(file, *entry) for file, entries in table.items() for entry in entries]


def affected_kernels(path: Path, old: str) -> list[Path]:
    """The file itself if it is a kernel; for an inline function of a .pxd file, the kernels that call it."""
    if path.suffix != ".pxd":
        return [path] if path.suffix == ".pyx" else []
    function = re.findall(r"cdef inline \w+ (\w+)", path.read_text().partition(old)[0])[-1]
    return [kernel for kernel in sorted(path.parent.glob("*.pyx")) if f"{function}(" in kernel.read_text()]


def library_of(kernel: Path) -> Path:
    return kernel.with_suffix(sysconfig.get_config_var("EXT_SUFFIX"))


def build(kernel: Path, copy: Path) -> None:
    source = copy / "kernel.c"
    subprocess.run([sys.executable, "-m", "cython", "-X", DIRECTIVES, kernel, "-o", source], cwd=copy, check=True)
    linker = shlex.split(sysconfig.get_config_var("LDSHARED"))
    flags = ["-O0", "-w", "-fPIC", "-fwrapv", "-DCYTHON_WITHOUT_ASSERTIONS", f"-I{sysconfig.get_path('include')}"]
    subprocess.run([*linker, *flags, source, "-o", library_of(kernel)], check=True)


def run_tests(copy: Path, selection: str = "") -> str:
    """One of "passed", "changed a hash" and "crashed"."""
    command = [sys.executable, "-m", "pytest", "-xq", "--noconftest", "--tb=line", "tests/release/test_hashes.py"]
    environment = os.environ | {"PYTHONPATH": str(copy), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    try:
        done = subprocess.run(
            [*command, "-k", selection], cwd=copy, env=environment, capture_output=True, text=True, timeout=TEST_SECONDS
        )
    except subprocess.TimeoutExpired:
        return "crashed"
    if done.returncode == 0:
        return "passed"
    return "changed a hash" if re.search("have changed|AssertionError: assert '", done.stdout) else "crashed"


def outcome_of(mutation: Mutation, copy: Path) -> str:
    path = copy / "graphiso" / mutation.file
    text = path.read_text()
    if text.count(mutation.old) != 1:
        return f"its text occurs {text.count(mutation.old)} times"
    kernels = affected_kernels(path, mutation.old)
    originals = {file: file.read_bytes() for file in (path, *map(library_of, kernels))}
    try:
        path.write_text(text.replace(mutation.old, mutation.new))
        for kernel in kernels:
            build(kernel, copy)
        return run_tests(copy, "molecule" if mutation.file.startswith("chemistry/") else "")
    except subprocess.CalledProcessError:
        return "does not build"
    finally:
        for file, content in originals.items():
            file.write_bytes(content)
        # Python tells a stale cache by size and whole seconds, which two changes in a row may share.
        for cached in path.parent.glob(f"__pycache__/{path.stem}.*"):
            cached.unlink()


def main() -> int:
    wanted = sys.argv[1:] or [""]
    mutations = [m for m in listed_mutations() if any(text in m.file or text in m.old for text in wanted)]
    tally: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("graphiso", "tests"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        if run_tests(copy) != "passed":
            sys.exit("the tests fail without any change")
        for mutation in mutations:
            outcome = outcome_of(mutation, copy)
            if outcome == ("passed" if mutation.harmless else "changed a hash"):
                label = "harmless" if mutation.harmless else "caught"
            else:
                label = "SURVIVED" if outcome == "passed" else f"FAULTY ({outcome})"
            tally[label] += 1
            print(f"{label:9} {mutation.file}: {mutation.old!r} -> {mutation.new!r}", flush=True)
    print(", ".join(f"{count} {label}" for label, count in tally.items()))
    return int(not mutations or bool(tally.keys() - {"caught", "harmless"}))


if __name__ == "__main__":
    sys.exit(main())
