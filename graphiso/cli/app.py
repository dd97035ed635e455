"""The Typer application. Each command is the function of its name, in the module of its name.

To add one, write that module and list it in `COMMANDS`. Its docstring is its help page, and ends with "Examples:".
"""

import inspect
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Annotated, Any, cast, get_args, get_origin, get_type_hints

import typer
from typer.core import TyperGroup

import graphiso
from graphiso.cli import terminal
from graphiso.cli.declarations import PANELS, Argument, Group, Option
from graphiso.cli.help_pages import CommandPage, FirstPage, plain, texts_of
from graphiso.cli.status import Exit
from graphiso.errors import InputError

COMMANDS = {
    "check": "Graphs and molecules",
    "diff": "Graphs and molecules",
    "find": "Graphs and molecules",
    "common": "Graphs and molecules",
    "verify": "Graphs and molecules",
    "info": "Graphs and molecules",
    "symmetry": "Graphs and molecules",
    "classes": "Graphs and molecules",
    "match": "Graphs and molecules",
    "rmsd": "Graphs and molecules",
    "recover": "Matrices",
    "procrustes": "Matrices",
    "register": "Matrices",
    "suite": "This installation",
    "solvers": "This installation",
}
"""Each with its panel on the first help page."""

Command = Callable[..., Exit]


def parse(arguments: list[str]) -> Callable[[], Exit]:
    """The call that the arguments ask for. Help and completion are printed here, and leave nothing to call.

    The command runs outside Typer, which would turn a closed pipe or an early end of input into status 1.
    """
    names = arguments[:1] if arguments and arguments[0] in COMMANDS else list(COMMANDS)
    try:
        outcome = _parser(names).main(arguments or ["--help"], "graphiso", standalone_mode=False)
    except typer.TyperException as error:
        raise InputError(f"{error.format_message()} (see --help)") from None
    except SystemExit:  # Typer has served the shell's completion, or the reader of a help page has left
        outcome = Exit.YES
    if callable(outcome):
        return outcome
    if outcome == Exit.NO:  # Typer does not know the shell, and has said so
        outcome = Exit.BAD_INPUT
    return partial(Exit, outcome)


def _show_version(wanted: bool) -> None:
    if wanted:
        terminal.say(f"graphiso {graphiso.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Tell whether two graphs or molecules are the same, with a proof either way.

    Examples:
        graphiso check a.graphml b.graphml
        graphiso check --smiles CCO OCC
        graphiso info edges.csv
        graphiso check --help
    """


def _parser(names: list[str]) -> TyperGroup:
    """With only these commands, so that no other is imported."""
    app = typer.Typer(rich_markup_mode="rich", context_settings={"help_option_names": ["-h", "--help"]})
    app.callback(cls=FirstPage, **texts_of(_root))(_root)
    commands = {name: getattr(import_module(f"graphiso.cli.{name}"), name) for name in names}
    for name, command in commands.items():
        app.command(name, cls=CommandPage, rich_help_panel=COMMANDS[name], **texts_of(command))(_for_typer(command))
    parser = cast(TyperGroup, typer.main.get_command(app))
    for name, command in commands.items():
        # Typer's annotations cannot say that an option both repeats and takes several values, though its parser can.
        counts = {own.name: len(_kinds_of_values(own)) for own in _parameters(command)}
        for option in parser.commands[name].params:
            option.nargs = counts.get(option.name or "") or option.nargs
    return parser


def _declared(function: Callable[..., Any]) -> list[inspect.Parameter]:
    hints = get_type_hints(function, include_extras=True)
    return [own.replace(annotation=hints[name]) for name, own in inspect.signature(function).parameters.items()]


def _declaration(parameter: inspect.Parameter) -> Argument | Option | Group:
    return get_args(parameter.annotation)[1]


def _members(group: Group) -> list[inspect.Parameter]:
    return [own for own in _declared(group.gather) if group.only is None or own.name in group.only]


def _parameters(command: Command) -> list[inspect.Parameter]:
    """The arguments and then the options, panel by panel, with each group replaced by its members."""
    parameters = []
    for parameter in _declared(command):
        declaration = _declaration(parameter)
        parameters += _members(declaration) if isinstance(declaration, Group) else [parameter]

    def place(parameter: inspect.Parameter) -> int:
        declaration = _declaration(parameter)
        return PANELS.index(declaration.panel) if isinstance(declaration, Option) else -1

    return sorted(parameters, key=place)


def _for_typer(command: Command) -> Callable[..., Any]:
    """A function with the signature that Typer expects, which returns the command bound to its values."""

    def bind(**given: Any) -> Callable[[], Exit]:
        values = {name: tuple(value) if isinstance(value, list) else value for name, value in given.items()}
        for parameter in _declared(command):
            group = _declaration(parameter)
            if isinstance(group, Group):
                members = {member.name: values.pop(member.name) for member in _members(group)}
                values[parameter.name] = group.gather(**members)
        return partial(command, **values)

    parameters = [_translated(parameter) for parameter in _parameters(command)]
    vars(bind)["__signature__"] = inspect.Signature(parameters)
    bind.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return bind


def _translated(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, declaration = get_args(parameter.annotation)
    repeats = get_origin(kind) is tuple
    settings: dict[str, Any] = {
        "help": plain(declaration.help),
        "show_default": not repeats and kind is not bool and parameter.default is not None,
    }
    if declaration.choices:
        settings["autocompletion"] = lambda: list(declaration.choices)
    if repeats:
        kind = list[str]
    if kinds := _kinds_of_values(parameter):
        kind = list[object]
        settings["parser"] = partial(_converted, kinds)
    for number in (int, float):
        if kind in (number, number | None):  # Typer's own complaint leaves out the value
            settings["parser"] = partial(_number, number)
    if isinstance(declaration, Argument):
        info = typer.Argument(metavar=declaration.metavar, **settings)
    else:
        words = declaration.usage.split()
        flags = [word for word in words if word.startswith("-")]
        metavar = " ".join(words[len(flags) :]) or None
        info = typer.Option(*flags, metavar=metavar, rich_help_panel=declaration.panel, **settings)
    return parameter.replace(annotation=Annotated[kind, info], kind=parameter.KEYWORD_ONLY)


def _kinds_of_values(parameter: inspect.Parameter) -> tuple[type, ...]:
    """For an option that repeats and takes several values each time, their types. For any other, nothing."""
    kind = get_args(parameter.annotation)[0]
    return get_args(get_args(kind)[0]) if get_origin(kind) is tuple else ()


def _converted(kinds: tuple[type, ...], texts: tuple[str, ...]) -> tuple[Any, ...]:
    return tuple(text if kind is str else _number(kind, text) for kind, text in zip(kinds, texts, strict=True))


def _number(kind: type, text: str) -> Any:
    try:
        return kind(text)
    except ValueError:
        noun = "whole number" if kind is int else "number"
        raise typer.BadParameter(f"{text!r} is no {noun}.") from None
