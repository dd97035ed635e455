import re

import pytest

from graphiso.certificates import Rejection, verifier


def judgement(check, arguments):
    try:
        check(*arguments)
    except Rejection as rejection:
        return rejection
    return None


def step_of(rejection):
    return None if rejection is None else re.match(r"step \d+", str(rejection))[0]


@pytest.fixture(autouse=True)
def both_verifiers(monkeypatch):
    """Every proof in this folder goes to both verifiers. They must accept it, or reject it at the same step."""
    compiled = verifier.check_compiled

    def both(*arguments):
        rejection = judgement(compiled, arguments)
        by_reference = judgement(verifier.check_by_reference, arguments)
        assert step_of(rejection) == step_of(by_reference), (rejection, by_reference)
        if rejection is not None:
            raise rejection

    monkeypatch.setattr(verifier, "check_compiled", both)
