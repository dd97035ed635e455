"""The command line: it parses, calls the API, and prints."""

import os
import sys
import threading
from typing import NoReturn

from graphiso.cli.status import Exit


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
    from graphiso.cli.terminal import report_error
    from graphiso.errors import InputError, SolverError, TimedOutError

    as_json = "--json" in arguments
    try:
        from graphiso.cli.app import app

        return int(app(arguments or ["--help"], prog_name="graphiso", standalone_mode=False) or 0)
    except InputError as error:
        return report_error(str(error), Exit.BAD_INPUT, as_json)
    except TimedOutError as error:
        return report_error(str(error), Exit.UNDECIDED, as_json)
    except SolverError as error:
        return report_error(str(error), Exit.INTERNAL_ERROR, as_json)
    except MemoryError:
        return report_error("out of memory", Exit.INTERNAL_ERROR, as_json)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except SystemExit:  # how Typer reacts to a closed pipe
        return Exit.INTERNAL_ERROR
    except Exception as error:
        if hasattr(error, "format_message"):  # a usage error, whose class moves between Typer's versions
            return report_error(f"{error.format_message()} (see --help)", Exit.BAD_INPUT, as_json)
        if os.environ.get("GRAPHISO_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        message = f"internal error, {type(error).__name__}: {error} (set GRAPHISO_TRACEBACK=1 for details)"
        return report_error(message, Exit.INTERNAL_ERROR, as_json)
