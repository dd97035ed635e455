"""Exit statuses, the same for every command."""

import enum


class Exit(enum.IntEnum):
    YES = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 4
    INTERRUPTED = 130


SOLVED = {"optimal": Exit.YES, "feasible": Exit.YES, "infeasible": Exit.NO}
"""By a solver's status. Any other is UNDECIDED."""
