"""A checkout that was never built."""

import shutil
import subprocess
import sys

from imports import PACKAGE


def test_sources_without_kernels_say_what_to_do(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "graphiso", ignore=shutil.ignore_patterns("*.so", "*.pyd", "__pycache__"))
    run = subprocess.run([sys.executable, "-c", "import graphiso"], cwd=tmp_path, capture_output=True, text=True)
    assert run.stderr.splitlines()[-1].endswith(
        f'start Python in another folder, or run "pip install -e ." in {tmp_path}'
    )
