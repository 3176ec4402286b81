"""The kinematic scheme of a draft: each mesh's carrier, and which shafts share an axis."""

from collections.abc import Mapping

from ..forms import form_of
from ..graph import FRAME, GearDraft, Mesh
from ..graph.bad_input import InputError, label_of
from ..graph.linear import connected
from .draft import Draft, MeshDraft, ShaftDraft

ORIGIN = ""
"""The axis of a carrier, as seen from the carrier itself."""


class Scheme:
    """A draft with its meshes oriented and their carriers found. Impossible meshes are refused."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.gears = {gear.name: gear for gear in draft.gears}
        self.shafts = draft.all_shafts()
        self.meshes = [self._mesh(entry) for entry in draft.meshes]
        self._axes = self._coaxial()
        for entry, mesh in zip(draft.meshes, self.meshes, strict=True):
            if mesh.parallel and len(set(self.axes(mesh))) == 1:
                both = " and ".join(mesh.gears)
                raise self._refusal(entry, f"{both} turn on one axis, so they cannot mesh")

    def _refusal(self, mesh: MeshDraft, cause: str) -> InputError:
        key = mesh.key or (self.gears[mesh.gears[1]].teeth_key or ())[:1]
        return InputError(f"{label_of(mesh.key) or 'tooth counts'}: {cause}.", *key)

    def mates(self, mesh: Mesh) -> tuple[GearDraft, GearDraft]:
        return self.gears[mesh.gears[0]], self.gears[mesh.gears[1]]

    def axis(self, shaft: str, carrier: str) -> str:
        """Return a name for the shaft's axis among those that stand in `carrier`."""
        return self._axes[shaft] if self.shafts[shaft].carrier == carrier else ORIGIN

    def are_coaxial(self, first: str, second: str) -> bool:
        if FRAME in (first, second) or self.shafts[first].carrier != self.shafts[second].carrier:
            return False
        return self._axes[first] == self._axes[second]

    def axes(self, mesh: Mesh) -> tuple[str, str]:
        first, second = self.mates(mesh)
        return self.axis(first.shaft, mesh.carrier), self.axis(second.shaft, mesh.carrier)

    def tilt(self, mesh: Mesh) -> float:
        """Return the angle between the mesh's axes as they are drafted, degrees."""
        shafts = (self.shafts[gear.shaft] for gear in self.mates(mesh))
        own, other = (shaft.tilt * (shaft.carrier == mesh.carrier) for shaft in shafts)
        return abs(own - other)

    def _mesh(self, entry: MeshDraft) -> Mesh:
        first, second = (self.gears[name] for name in entry.gears)
        if _out_of_order(first, second):
            first, second = second, first
        parallel = form_of(first).gear_class.parallel
        carrier = _common_carrier(first, second, self.shafts)
        problem = _mismatch(first, second, self.shafts, carrier)
        if problem or carrier is None:
            carriers = " and ".join(self.shafts[gear.shaft].carrier for gear in (first, second))
            problem = problem or f"they ride on {carriers}, so no body holds both axes"
            raise self._refusal(entry, f"{first.name} and {second.name} cannot mesh: {problem}")
        reversals = (second.internal, first.flipped, second.flipped, first.left_handed)
        sign = -1 if sum(reversals) % 2 else 1
        return Mesh(
            gears=(first.name, second.name),
            carrier=carrier,
            sign=sign,
            parallel=parallel,
            backlash=0.0,
            efficiency=entry.efficiency,
            distance=None if parallel else entry.distance,
        )

    def _coaxial(self) -> dict[str, str]:
        links = [(shaft.name, shaft.coaxial) for shaft in self.shafts.values() if shaft.coaxial]
        centered = []
        for mesh in self.meshes:
            for gear in self.mates(mesh):
                if mesh.carrier in (self.shafts[gear.shaft].carrier, gear.shaft):
                    continue
                if gear.shaft == self.shafts[mesh.carrier].carrier:
                    centered.append(mesh.carrier)
                else:
                    links.append((gear.shaft, mesh.carrier))
        islands = connected(self.shafts, links)
        return {
            name: ORIGIN if set(island) & set(centered) else island[0]
            for island in islands
            for name in island
        }

    def stages(self) -> dict[str, int]:
        """Return the number of the stage that each gear belongs to."""
        planets: dict[str, list[str]] = {}
        for gear in self.gears.values():
            if self.shafts[gear.shaft].carrier != FRAME:
                planets.setdefault(gear.shaft, []).append(gear.name)
        islands = connected(self.gears, [*(mesh.gears for mesh in self.meshes), *planets.values()])
        return {name: stage for stage, island in enumerate(islands) for name in island}

    def repeated_together(self) -> list[list[str]]:
        """Return the groups of shafts repeated together: a planet, and the planets it meshes."""
        riding = [name for name, shaft in self.shafts.items() if shaft.carrier != FRAME]
        links = ([gear.shaft for gear in self.mates(mesh)] for mesh in self.meshes)
        carrier = {name: self.shafts[name].carrier for name in riding}
        on_one_carrier = ((a, b) for a, b in links if carrier.get(a, FRAME) == carrier.get(b))
        islands = connected(riding, on_one_carrier)
        return [island for island in islands if any(self.shafts[name].repeat for name in island)]


def _out_of_order(first: GearDraft, second: GearDraft) -> bool:
    return first.internal or form_of(first).rank > 0 or form_of(second).rank < 0


def _mismatch(
    first: GearDraft, second: GearDraft, shafts: Mapping[str, ShaftDraft], carrier: str | None
) -> str | None:
    if first.shaft == second.shaft:
        return f"both are on shaft {first.shaft}"
    if _out_of_order(first, second):
        return "one of the two must be an external gear"
    if problem := form_of(second).mismatch(first) or form_of(first).mismatch(second):
        return problem
    if second.internal and second.teeth <= first.teeth:
        return f"the ring needs more teeth than {first.teeth}, and has {second.teeth}"
    # A gear that is coaxial with the mesh's carrier is upright there, however that is tilted.
    tilts = {s.tilt * (s.carrier == carrier) for s in (shafts[first.shaft], shafts[second.shaft])}
    if form_of(first).gear_class.parallel and len(tilts) > 1:
        return "their axes are not parallel, so they would have to be bevel gears"
    return None


def _common_carrier(
    first: GearDraft, second: GearDraft, shafts: Mapping[str, ShaftDraft]
) -> str | None:
    """Return the body in which both axes stand still: one gear rides on it, and the other does too
    or is coaxial with it."""
    own, other = shafts[first.shaft], shafts[second.shaft]
    if own.carrier == other.carrier:
        return own.carrier
    for planet, central in ((own, other), (other, own)):
        if planet.carrier != FRAME:
            above = shafts[planet.carrier].carrier
            if central.carrier == above or central.name in (above, planet.carrier):
                return planet.carrier
    return None
