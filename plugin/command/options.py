"""Flags made from the declared parameters, and commands that group them in their help."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import click

from epicycle.assemblies.designs.hardware import Hardware
from epicycle.assemblies.designs.kinds import KINDS, all_parameters
from epicycle.assemblies.designs.parameters import SECTIONS, Parameter
from epicycle.assemblies.designs.readers import boolean
from epicycle.assemblies.designs.units import compact, is_unit, split_unit

_NUMBER = re.compile(r"[-+]?[\d.][\d.,:/e+-]*")


class Flag(click.Option):
    """A parameter as a flag. Its value stays text, for the parameter's own reader."""

    def __init__(self, name: str, declared: Parameter, section: str) -> None:
        self.section, flag = section, name.replace("_", "-")
        choices, default = declared.choices, declared.default
        notes = f" One of: {', '.join(choices)}." * bool(choices)
        notes += (
            f" Default: {default[0] if isinstance(default, tuple) else default}."
            if default not in (None, False, ())
            else ""
        )
        if declared.reader is boolean or name == "hardware":
            super().__init__(
                [f"--{flag}/--no-{flag}", name], default=None, help=declared.help + notes
            )
        else:
            super().__init__(
                [f"--{flag}", name], multiple=True, metavar="X", help=declared.help + notes
            )


def _is_measure(word: str) -> bool:
    number, unit = split_unit(compact(word))
    return bool(_NUMBER.fullmatch(number)) and (not unit or is_unit(unit))


def _goes_on(value: str, argument: str) -> bool:
    """Whether an argument belongs to the value before it, as a further number or as its unit."""
    last = compact(value).split(" ")[-1]
    return _is_measure(last) and (_is_measure(argument) or is_unit(argument))


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Lets `--teeth 12 24` stand for `--teeth "12 24"`, and takes `--sun_shift` and `--rack
        false`."""
        valued = (each for each in self.params if isinstance(each, Flag) and not each.is_flag)
        flags = {name for option in valued for name in option.opts}
        switches = {option.opts[0] for option in self.params if option.secondary_opts}
        joined: list[str] = []
        for argument in args:
            if len(joined) > 1 and joined[-2] in flags and _goes_on(joined[-1], argument):
                joined[-1] += f" {argument}"
            elif joined and joined[-1] in switches and argument.lower() in ("true", "false"):
                joined[-1] = joined[-1] if argument.lower() == "true" else f"--no-{joined[-1][2:]}"
            else:
                name, equals, value = argument.partition("=")
                joined.append(
                    name.replace("_", "-") + equals + value if name.startswith("--") else argument
                )
        return super().parse_args(ctx, joined)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for section in SECTIONS:
            records = [
                record
                for option in self.get_params(ctx)
                if getattr(option, "section", "Options") == section
                and (record := option.get_help_record(ctx))
            ]
            if records:
                with formatter.section(section):
                    formatter.write_dl(
                        [(re.sub(r" / --no-.*", "", flag), text) for flag, text in records],
                        col_max=26,
                    )


def hardware_flags() -> list[Flag]:
    return [Flag(name, entry, "Hardware") for name, entry in Hardware.parameters().items()]


def design_flags(*, without: Iterable[str] = ()) -> list[click.Parameter]:
    """Every parameter of every kind, but for the sections named."""
    declared = all_parameters().items()
    flags = [
        Flag(name, entry, entry.section) for name, entry in declared if not entry.reader.nested
    ]
    flags += hardware_flags()
    for flag in flags:
        flag.hidden = flag.section in without
    file = click.Argument(["file"], required=False, type=click.Path(path_type=str))
    kinds = f"One of: {', '.join(KINDS)}. Default: planetary."
    return [file, click.Option(["--kind"], metavar="KIND", help=kinds), *flags]


def given_keys(values: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that were typed, as the keys of a design file."""
    keys = {}
    for name, value in values.items():
        if isinstance(value, tuple):
            # Shafts and ratios add up when a flag is repeated; of anything else the last counts.
            adds = {"input": ",", "output": ",", "hold": ",", "join": ",", "ratio": " "}
            value = (adds[name].join(value) if name in adds else value[-1]) if value else None
        if value is not None:
            keys[name] = value
    hardware = {name: keys.pop(name) for name in Hardware.parameters() if name in keys}
    return keys | ({"hardware": hardware} if hardware and keys.get("hardware") is not False else {})
