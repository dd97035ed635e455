"""The exceptions that graphiso raises on purpose."""


class GraphisoError(Exception):
    """The base of them all."""


class InputError(GraphisoError, ValueError):
    """A file, graph, matrix or option cannot be used. The message names the place and the cause."""


class SolverError(GraphisoError, RuntimeError):
    """No numerical solver could finish a subproblem."""


class UndecidedError(GraphisoError):
    """A yes or no was asked of a comparison that gave neither."""


class TimedOutError(GraphisoError, TimeoutError):
    """The time limit ran out in a call that has no partial answer to return."""
