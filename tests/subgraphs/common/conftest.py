import itertools

import pytest

from graphiso import TimedOutError


@pytest.fixture
def out_of_time():
    """Makes a `progress` that stops a search at a given poll, whatever the speed of the machine."""

    def after(polls, error=TimedOutError):
        count = itertools.count()

        def progress(step, detail):
            if next(count) >= polls:
                raise error

        return progress

    return after
