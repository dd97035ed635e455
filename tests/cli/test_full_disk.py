"""An answer that cannot be printed is never mistaken for a "no"."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")


def run(*arguments, errors_too=False):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "graphiso", *arguments]
        return subprocess.run(command, stdout=full, stderr=full if errors_too else subprocess.PIPE, text=True)


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_full_disk_is_one_line(same, options):
    done = run("check", *same, *options)
    assert (done.returncode, done.stderr.count("\n")) == (4, 1)
    assert "cannot write to standard output" in done.stderr


def test_the_status_holds_where_nothing_can_be_printed(same):
    assert run("check", *same, "--json", errors_too=True).returncode == 4
    assert run("check", same[0], "absent.csv", "--json", errors_too=True).returncode == 2
