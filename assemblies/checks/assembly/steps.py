"""Steps of assembly, and the merging of steps that are alike."""

from itertools import groupby
from typing import NamedTuple

from epicycle.profiles.involute import Array

from ...parts.part import Part

Unit = tuple[Part, ...]


class AssemblyStep(NamedTuple):
    """A step of assembly, in which units are put on a workpiece in the same way."""

    units: tuple[Unit, ...]
    onto: Unit
    way_out: Array

    @property
    def parts(self) -> Unit:
        return tuple(part for unit in self.units for part in unit)


def _likeness(step: AssemblyStep) -> tuple[object, ...]:
    return frozenset(part.group for part in step.parts), round(float(step.way_out[2]), 6)


def merged_steps(steps: list[AssemblyStep]) -> list[AssemblyStep]:
    """Merge the steps of copies that go in one after another, and of identical subassemblies."""
    merged: list[AssemblyStep] = []
    for _, run in groupby(steps, key=_likeness):
        alike = list(run)
        units = tuple(unit for step in alike for unit in step.units)
        moved = {part for unit in units for part in unit}
        onto = (part for step in alike for part in step.onto if part not in moved)
        step = AssemblyStep(units, tuple(dict.fromkeys(onto)), alike[0].way_out)
        twins = (n for n, known in enumerate(merged) if _are_twins(known, step))
        if (twin := next(twins, None)) is None:
            merged.append(step)
        else:
            known = merged[twin]
            merged[twin] = AssemblyStep(
                known.units + step.units, known.onto + step.onto, known.way_out
            )
    return merged


def _are_twins(first: AssemblyStep, second: AssemblyStep) -> bool:
    own, other = ({part.group for part in step.onto} for step in (first, second))
    apart = not set(first.onto) & set(second.onto)
    return apart and _likeness(first) == _likeness(second) and own == other
