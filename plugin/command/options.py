"""Flags made from the declared parameters, and commands that take them as people type them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import Any

import click

from epicycle.assemblies.designs.kinds import KINDS, all_parameters
from epicycle.assemblies.designs.parameters import Parameter
from epicycle.assemblies.designs.readers import Reader, boolean
from epicycle.assemblies.designs.tables.hardware import Hardware
from epicycle.assemblies.designs.units import compact, is_unit, split_unit
from epicycle.assemblies.graph.bad_input import InputError

from .help import brief, some_of, write_all, write_common

MAIN = "*"
_USUAL_KIND = "planetary"
_ALL, _KIND = "epicycle.help_all", "epicycle.kind"
_NUMBER = re.compile(r"[-+]?[\d.][\d.,:/e+-]*")


class Flag(click.Option):
    """A parameter as a flag. Its value stays text, for the parameter's own reader."""

    def __init__(self, name: str, declared: Parameter, section: str) -> None:
        self.reader = declared.reader
        self.section, flag = section, name.replace("_", "-")
        choices, default = declared.choices, declared.default
        self.brief = brief(declared.help, choices)
        text = declared.help + f" One of: {', '.join(choices)}." * bool(choices)
        if default not in (None, False, ()):
            text += f" Default: {default[0] if isinstance(default, tuple) else default}."
        if declared.reader is boolean or name == "hardware":
            super().__init__([f"--{flag}/--no-{flag}", name], default=None, help=text)
        else:
            metavar = "[X]" if declared.reader.is_switch else "X"
            super().__init__([f"--{flag}", name], multiple=True, metavar=metavar, help=text)


def _is_measure(word: str) -> bool:
    number, unit = split_unit(compact(word))
    return bool(_NUMBER.fullmatch(number)) and (not unit or is_unit(unit))


def _continues(value: str, argument: str) -> bool:
    """Tell whether an argument continues the value before it, as a further number or a unit."""
    last = compact(value).split(" ")[-1]
    return _is_measure(last) and (_is_measure(argument) or is_unit(argument))


def _takes(switch: Reader, argument: str) -> bool:
    """Tell whether the argument after a switch is its value. Any gear=value is, even if faulty."""
    with suppress(InputError):
        switch(argument, "")
        return not argument.startswith("-")
    return "=" in argument and not argument.startswith("-")


class BriefOption(click.Option):
    """An option with a second, `brief` text for the short help."""

    def __init__(self, *names: Any, brief: str, **more: Any) -> None:
        super().__init__(*names, **more)
        self.brief = brief


def _show_all(ctx: click.Context, _: click.Parameter, is_asked: bool) -> None:
    if is_asked:
        ctx.meta[_ALL] = True
        click.echo(ctx.get_help())
        ctx.exit()


class Command(click.Command):
    """A command whose short help shows the flags named in `common`. There, `MAIN` stands for the
    main parameters of the kind that is asked for."""

    def __init__(self, *names: Any, common: Sequence[str] = (), **more: Any) -> None:
        super().__init__(*names, **more)
        self.common = [*common, "help_all"] if common else []
        if common:
            plain: dict[str, Any] = {"is_flag": True, "is_eager": True, "expose_value": False}
            text = "Show every flag, in full."
            self.params.append(click.Option(["--help-all"], callback=_show_all, help=text, **plain))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Accept `--teeth 12 24`, `--sun_shift`, `--rack false`, and `--engrave` with no value."""
        valued = (each for each in self.params if isinstance(each, Flag) and not each.is_flag)
        flags = {name for option in valued for name in option.opts}
        switches = {option.opts[0] for option in self.params if option.secondary_opts}
        joined: list[str] = []
        for argument in args:
            if len(joined) > 1 and joined[-2] in flags and _continues(joined[-1], argument):
                joined[-1] += f" {argument}"
            elif joined and joined[-1] in switches and argument.lower() in ("true", "false"):
                joined[-1] = joined[-1] if argument.lower() == "true" else f"--no-{joined[-1][2:]}"
            elif argument.startswith("--"):
                name, equals, value = argument.partition("=")
                joined.append(name.replace("_", "-") + equals + value)
            else:
                joined.append(argument)
        if asked := re.search(r"--kind[= ](\w+)", " ".join(joined)):
            ctx.meta[_KIND] = asked[1]  # help is shown before any other flag is read
        return super().parse_args(ctx, list(self._with_values(joined, ctx)))

    def _with_values(self, args: list[str], ctx: click.Context) -> Iterator[str]:
        """Give each bare switch its value, and refuse a flag that would swallow the next flag."""
        options = {
            name: option
            for option in self.get_params(ctx)
            if isinstance(option, click.Option)
            for name in (*option.opts, *option.secondary_opts)
        }
        switches = {
            name: option.reader
            for name, option in options.items()
            if isinstance(option, Flag) and option.reader.is_switch and not option.is_flag
        }
        for argument, following in zip_longest(args, args[1:], fillvalue=""):
            needs_value = argument in options and not options[argument].is_flag
            if (negated := argument.replace("--no-", "--", 1)) != argument and negated in switches:
                yield f"{negated}=false"
            elif argument in switches and not _takes(switches[argument], following):
                yield f"{argument}=true"
            elif needs_value and following.partition("=")[0] in options:
                raise click.UsageError(f"{argument} needs a value before {following}.")
            else:
                yield argument

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [each for each in self.get_params(ctx) if isinstance(each, click.Option)]
        if ctx.meta.get(_ALL) or not self.common:
            write_all(options, ctx, formatter)
            return
        kind = KINDS.get(ctx.meta.get(_KIND, ""), KINDS[_USUAL_KIND])
        main = {name: kind.parameters()[name] for name in kind.main if MAIN in self.common}
        names = (name for each in self.common for name in (main if each == MAIN else [each]))
        named = {option.name: option for option in options}
        own = {name: brief(entry.help, entry.choices) for name, entry in main.items()}
        write_common([named[name] for name in names if name in named], own, ctx, formatter)


def _hardware_names() -> list[str]:
    """Return the keys of [hardware] that are not also some kind's own, whose flag they share."""
    shared = all_parameters()
    return [name for name in Hardware.parameters() if name not in shared]


def hardware_flags() -> list[Flag]:
    return [Flag(name, Hardware.parameters()[name], "Hardware") for name in _hardware_names()]


def design_flags(*, without: Iterable[str] = ()) -> list[click.Parameter]:
    """Return a flag for every parameter of every kind; help hides the sections in `without`."""
    declared = all_parameters().items()
    flags = [
        Flag(name, entry, entry.section) for name, entry in declared if not entry.reader.nested
    ]
    flags += hardware_flags()
    for flag in flags:
        flag.hidden = flag.section in without
    file = click.Argument(["file"], required=False, type=click.Path(path_type=str))
    kinds = f"One of: {', '.join(KINDS)}. Default: {_USUAL_KIND}."
    few = f"{some_of(list(dict.fromkeys([_USUAL_KIND, *KINDS])))}; --help then shows its flags"
    return [file, BriefOption(["--kind"], metavar="KIND", help=kinds, brief=few), *flags]


def given_keys(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the flags that were typed, as the keys of a design file."""
    keys = {}
    for name, value in values.items():
        if isinstance(value, tuple):
            # Shafts and ratios add up when a flag is repeated; of anything else the last counts.
            adds = {"input": ",", "output": ",", "hold": ",", "join": ",", "ratio": " "}
            value = (adds[name].join(value) if name in adds else value[-1]) if value else None
        if value is not None:
            keys[name] = value
    hardware = {name: keys.pop(name) for name in _hardware_names() if name in keys}
    return keys | ({"hardware": hardware} if hardware and keys.get("hardware") is not False else {})
