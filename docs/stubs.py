"""Writes the type stub from which editors complete keywords: python docs/stubs.py"""

import re
from collections.abc import Mapping
from inspect import cleandoc
from pathlib import Path
from textwrap import indent as indent_lines

import epicycle
from epicycle.assemblies.designs.kinds import KINDS
from epicycle.assemblies.designs.parameters import Parameter
from epicycle.assemblies.inspection.naming.given import InspectionRequest
from epicycle.assemblies.search.request.query import Query

STUB = Path(__file__).parents[1] / "plugin/keywords.pyi"
HEAD = """\
# Written by docs/stubs.py from the declarations in the code.
from collections.abc import Mapping
from typing import Any, Self

import cadquery as cq

from .assemblies.graph import Train
from .assemblies.inspection.results import Inspection
from .assemblies.search.results import Search
"""
WORKPLANE = """
class Workplane(cq.Workplane):  # type: ignore[misc]
    def gearTrain(
        self,
        train: Train,
        angle: float | Mapping[str, float] = ...,
        *,
        combine: bool | str = ...,
    ) -> Self: ...
"""


def _type(parameter: Parameter) -> str:
    """Return the type of a keyword. A number may be text with a unit, and a list has many forms."""
    reader = parameter.reader
    if reader.nested or reader.keys or any(word in reader.takes for word in ("list", "values")):
        return "Any"
    if reader.is_switch:
        return "bool | None"
    return "float | str | None" if reader.units or reader.takes.startswith("whole") else "Any"


def _function(
    name: str, leading: list[str], declared: Mapping[str, Parameter], result: str, indent: str = ""
) -> str:
    keywords = (
        f"{key}: {_type(each)}{'' if each.required else ' = ...'}" for key, each in declared.items()
    )
    rows = (f"    {row}," for row in (*leading, *keywords))
    function = getattr(epicycle, name, epicycle.gear)
    # A family's help goes on to list its keywords, which an editor shows by itself.
    paragraphs = re.split(r"\n\n(?=\w+: )", str(function.__doc__))
    text = indent_lines(cleandoc(paragraphs[0]), "    ").strip()
    docstring = f'    """{text}\n    """' if "\n" in text else f'    """{text}"""'
    lines = "\n".join([f"def {name}(", *rows, f") -> {result}:", docstring])
    return indent_lines(f"{lines}\n", indent)


def stub() -> str:
    functions = [_function(name, ["*"], kind.keywords(), "Train") for name, kind in KINDS.items()]
    functions.append(_function("search", ["*"], Query.keywords(), "Search"))
    functions.append(
        _function("inspect", ["*sources: Any"], InspectionRequest.keywords(), "Inspection")
    )
    leading = ["self", "*", "combine: bool | str = ..."]
    method = _function("involuteGear", leading, KINDS["gear"].keywords(), "Self", "    ")
    return "".join([HEAD, "\n", "\n".join(functions), WORKPLANE, method])


if __name__ == "__main__":
    STUB.write_text(stub(), encoding="utf-8")
