"""A train: its graph, with the settings and the notes that came with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import Any

from .findings import Finding
from .motion import Motion
from .own_part import OwnPart
from .settings import Allowances, Duty, HardwareSettings
from .shafts import Graph

FINEST_TOLERANCE, COARSEST_TOLERANCE = 2e-4, 0.05
"""The range of the triangles' tolerance, in modules."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Train(Graph):
    """A designed train: every gear sized, every axis placed, every tooth phased.

    Get one from `epicycle.planetary` and its siblings, or from `epicycle.load`.
    """

    name: str
    allowances: Allowances
    duty: Duty = field(default_factory=Duty)
    hardware: HardwareSettings | None = None
    fixed: tuple[str, ...] = ()
    """Shafts that are held in every state."""
    notes: tuple[Finding, ...] = ()
    """What was chosen, or could not be, while it was designed."""
    tolerance: float = 0.005
    buildable: bool = True
    own_parts: tuple[OwnPart, ...] = ()
    travel: tuple[float, float] | None = None
    """The output's range, degrees or mm for a rack; None if it turns without end."""
    given_keys: Mapping[str, Any] = field(default_factory=dict)
    """The design file that asked for it, from which remedies start."""
    resolved_keys: Mapping[str, Any] = field(default_factory=dict)
    """The keys of the design file, with the chosen values filled in."""
    sources: tuple[Path, ...] = ()
    """The files that it was read from, which no export may replace."""

    def __repr__(self) -> str:
        teeth = {gear.group: gear.teeth for gear in self.gears.values()}
        return f"<Train {self.name!r}: {', '.join(f'{k} {v}' for k, v in teeth.items())}>"

    @property
    def ratio(self) -> Fraction | None:
        """Input speed over output speed in the first state, where one input decides it."""
        return Motion(self, self.states[0]).ratio

    @property
    def is_printed(self) -> bool:
        """Whether its parts are meant for a printer."""
        allowances = self.allowances
        has_own_bed = allowances.bed != Allowances.bed
        return bool(self.hardware or allowances.process or allowances.in_place or has_own_bed)
