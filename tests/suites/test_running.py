import json
import os
from xml.etree import ElementTree

import pytest

from graphiso import suites
from graphiso.suites import generators as make


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_wrong_failing_and_hanging_pairs_do_not_stop_the_run(cli, file, tmp_path, monkeypatch):
    judge = suites.running._Worker.judge

    def impatient_with_the_pipe(worker, pair, method, timeout):
        """The other pairs keep their minute, so that a slow machine changes nothing."""
        return judge(worker, pair, method, 0.1 if pair.b.name == "stuck.g6" else timeout)

    monkeypatch.setattr(suites.running._Worker, "judge", impatient_with_the_pipe)
    monkeypatch.setattr(suites.running, "_GRACE_SECONDS", 0.1)
    os.mkfifo(tmp_path / "stuck.g6")
    file("a.g6", "Dhc\n")
    entries = [
        ("a.g6", "not-isomorphic"),
        ("absent.g6", "isomorphic"),
        ("stuck.g6", "isomorphic"),
        ("a.g6", "isomorphic"),
    ]
    manifest = file(
        "m.json", json.dumps({"pairs": [{"a": "a.g6", "b": b, "expected": answer} for b, answer in entries]})
    )
    done = cli("suite", manifest, "--json")
    assert (done.status, [o["result"] for o in done.json["outcomes"]]) == (1, ["wrong", "error", "undecided", "right"])


def test_junit_takes_outcomes_as_they_come(tmp_path):
    a, b = make.cycle(4), make.grid(1, 4)
    pairs = [suites.Pair("right", a, b, False), suites.Pair("<wrong>", a, b, True)]
    suites.write_junit(suites.run(pairs, ["auto", "search"]), tmp_path / "out.xml")
    written = ElementTree.parse(tmp_path / "out.xml").findall("testsuite")
    assert [(own.get("name"), own.get("tests"), own.get("failures")) for own in written] == [
        ("auto", "2", "1"),
        ("search", "2", "1"),
    ]
    assert written[0].find("testcase[failure]").get("name") == "<wrong>"
