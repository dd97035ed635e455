"""The command line: it parses, calls the API, and prints."""

import os
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import NoReturn

from graphiso.cli.status import Exit
from graphiso.cli.terminal import OutputError, report_error
from graphiso.errors import InputError, MissingExtraError, SolverError, TimedOutError

__all__ = ["main", "run"]


def main() -> NoReturn:
    status = run(sys.argv[1:])
    if any(thread.daemon for thread in threading.enumerate()):
        # A solver that was given up on is still running, and would hold up or crash an orderly exit.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def run(arguments: list[str]) -> int:
    """The exit status of a command. Whatever goes wrong, it is never 1, which means "no"."""
    as_json = "--json" in arguments
    try:
        return int(_call_for(arguments)())
    except (InputError, MissingExtraError) as error:
        return report_error(str(error), Exit.BAD_INPUT, as_json)
    except TimedOutError as error:
        return report_error(str(error), Exit.UNDECIDED, as_json)
    except (SolverError, OutputError) as error:
        return report_error(str(error), Exit.INTERNAL_ERROR, as_json)
    except MemoryError:
        return report_error("out of memory", Exit.INTERNAL_ERROR, as_json)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except Exception as error:
        if os.environ.get("GRAPHISO_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        message = f"internal error, {type(error).__name__}: {error} (set GRAPHISO_TRACEBACK=1 for details)"
        return report_error(message, Exit.INTERNAL_ERROR, as_json)


def _call_for(arguments: list[str]) -> Callable[[], Exit]:
    """Importing Typer takes longer than deciding a small pair, so `check A B` and `classes FILES` go round it.

    The defaults are those of the function, which Typer also reads.
    """
    match [word for word in arguments if word != "--json"]:
        case ["check", a, b] if arguments[0] == "check" and not a.startswith("-") and not b.startswith("-"):
            from graphiso.cli.check import check

            return partial(check, a, b, as_json="--json" in arguments)
        case ["classes", *files] if arguments[0] == "classes" and files and not any(f.startswith("-") for f in files):
            from graphiso.cli.classes import classes

            return partial(classes, tuple(files), as_json="--json" in arguments)
    from graphiso.cli.app import parse

    return parse(arguments)
