"""The built assembly, which checks, analysis, pictures and exports all take."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Self

from .graph import Train

if TYPE_CHECKING:
    from .hardware.gearbox import Gearbox
    from .parts.part import Part


@dataclass(frozen=True, eq=False)
class Model:
    """A train with its parts, the joints between them, and the links that carry its load."""

    train: Train
    given: "Gearbox | None" = None
    """The parts and joints, if they are not the ones that the train would be drawn with."""

    @cached_property
    def gearbox(self) -> "Gearbox":
        """The parts, joints and links. They are drawn on first use, since speeds need none.

        Raises InputError or DesignError if they cannot be drawn.
        """
        from .hardware.drawing import draw_gearbox  # it is slow to import
        from .parts.own import with_own_parts

        if self.given:
            return self.given
        drawn = draw_gearbox(self.train)
        return replace(drawn, parts=with_own_parts(self.train, drawn.parts))

    @property
    def parts(self) -> "tuple[Part, ...]":
        return self.gearbox.parts

    def with_parts(self, parts: "tuple[Part, ...]") -> Self:
        """Return the same train and joints with other parts."""
        return replace(self, given=replace(self.gearbox, parts=parts))

    def without_added(self) -> Self:
        """Return the model without the parts that the user has added."""
        kept = tuple(part for part in self.parts if not part.is_added)
        return self.with_parts(kept) if len(kept) < len(self.parts) else self

    def with_tolerance(self, tolerance: float) -> Self:
        """Return the same parts, to be cut into triangles within another tolerance, mm."""
        return replace(self, train=replace(self.train, tolerance=tolerance), given=self.gearbox)


@lru_cache(maxsize=2)
def model_of(train: Train) -> Model:
    """Return the model of a user's train. A check, an analysis and an export of it share one."""
    return Model(train)
