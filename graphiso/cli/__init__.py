"""The command line: it parses, calls the API, and prints."""

import os
import sys
import threading
from typing import NoReturn

import click

from graphiso.cli.app import app
from graphiso.cli.status import Exit
from graphiso.cli.terminal import report_error
from graphiso.errors import InputError, MissingExtraError, SolverError, TimedOutError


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
        # Click's own `main` would turn Ctrl-C and a closed pipe into status 1.
        with app.make_context("graphiso", arguments or ["--help"]) as context:
            return int(app.invoke(context))
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        return report_error(f"{error.format_message()} (see --help)", Exit.BAD_INPUT, as_json)
    except (InputError, MissingExtraError) as error:
        return report_error(str(error), Exit.BAD_INPUT, as_json)
    except TimedOutError as error:
        return report_error(str(error), Exit.UNDECIDED, as_json)
    except SolverError as error:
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
