"""A part that the user has made, in place of one of ours or beside them."""

from dataclasses import dataclass

from epicycle.profiles.triangles import Triangles

from .material import Material


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnShape:
    """A closed shape of the user's, in mm."""

    triangles: Triangles
    solid: bytes | None = None
    """The CAD solid, as the kernel stores it; None if only triangles are known."""
    file: tuple[str, bytes] | None = None
    """The ending and the content of the file that it was read from, if any."""


@dataclass(frozen=True, kw_only=True, eq=False)
class OwnPart:
    name: str
    shape: OwnShape
    shaft: str | None = None
    """The shaft that an added part moves with; None if it replaces the parts of that name."""
    material: Material | None = None
