"""Scripts written against the released command line keep working, whichever library parses it."""

import pytest
from release.surface import flags_in_help, outcome_of, recorded, values_taken

FLAGS = recorded("flags")
OUTCOMES = recorded("outcomes")


@pytest.mark.parametrize("command", FLAGS)
def test_the_help_lists_each_released_flag(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")  # a narrow table may cut a long flag short
    assert set(FLAGS[command]) <= set(flags_in_help(command))


@pytest.mark.parametrize("command", FLAGS)
def test_each_released_flag_takes_as_many_values(command):
    assert {flag: values_taken(command, flag) for flag in FLAGS[command]} == FLAGS[command]


@pytest.mark.parametrize("call", OUTCOMES)
def test_a_call_keeps_its_status_and_json_keys(call, tmp_path):
    if "--smiles" in call or ".mol" in call:
        pytest.importorskip("rdkit")
    outcome = outcome_of(call, tmp_path)
    assert outcome["status"] == OUTCOMES[call]["status"]
    assert set(OUTCOMES[call]["keys"]) - set(outcome["keys"]) == set()


@pytest.mark.parametrize(("failure", "status"), [(RuntimeError, 4), (MemoryError, 4), (KeyboardInterrupt, 130)])
def test_a_crash_and_ctrl_c_keep_their_statuses(cli, datasets, monkeypatch, failure, status):
    def fail(*arguments, **options):
        raise failure

    monkeypatch.setattr("graphiso.Graph.__init__", fail)
    assert cli("check", datasets / "rook.graphml", datasets / "rook.graphml").status == status
