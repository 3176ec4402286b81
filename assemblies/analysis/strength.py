"""Whether a train holds in one state: all of its limits, and the figures of its teeth."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from ..catalog.bearing_ratings import RATINGS
from ..catalog.bearings import bearing_size
from ..graph import Mesh
from ..graph.findings import listed
from ..graph.material import MaterialKind
from ..hardware.links import Support, Thrust
from .balance.operation import Operation, lever
from .rating.grooves import groove_limits
from .rating.limits import COOLER, LoadLimit, least, too_hot
from .rating.links import LinkRater
from .rating.lobes import LoadedPins, MetalLobes, PlasticLobes
from .rating.meshes import LoadedMesh
from .rating.metal import MetalTeeth
from .rating.plastic import PlasticTeeth
from .rating.service import Service
from .rating.sharing import Sharing
from .rating.supports import support_limits
from .rating.teeth import Teeth, ToothRating
from .rating.webs import web_limits

OTHER_FORMS = "no method here gives the strength or the stiffness of gears on crossed axes"

_METHODS: dict[type, tuple[type[Teeth], type[Teeth]]] = {
    LoadedMesh: (MetalTeeth, PlasticTeeth),
    LoadedPins: (MetalLobes, PlasticLobes),
}


@dataclass(frozen=True, kw_only=True)
class Strength:
    """The strength of the teeth alone, without the hardware."""

    teeth: tuple[ToothRating, ...]
    torque_capacity: dict[str, float | None]
    """The torque allowed on each input and output for the stated life and least safeties, N·m."""
    remarks: tuple[str, ...]


class Rating:
    """A state's rating. Its limits are scales: multiples of the given load, or of a unit one."""

    def __init__(self, operation: Operation) -> None:
        self.has_torque = any(operation.state.torques.values())
        self.operation, self.train = operation, operation.train
        self.service = Service(operation)
        self.sharing = Sharing(self.service)

    @cached_property
    def _loaded(self) -> list[Mesh]:
        return [mesh for mesh in self.train.distinct_meshes if any(self.service.flow.torques[mesh])]

    @cached_property
    def meshes(self) -> list[LoadedMesh]:
        found: list[LoadedMesh] = []
        for mesh in self._loaded:
            if virtual_pair := self.train.geometry(mesh).virtual_pair:
                mesh_type = LoadedPins if virtual_pair.pins else LoadedMesh
                found.append(mesh_type(self.service, self.sharing, mesh, virtual_pair))
        return found

    @cached_property
    def teeth(self) -> list[Teeth]:
        return [
            _METHODS[type(mesh)][material.is_plastic](mesh, side)
            for mesh in self.meshes
            if not mesh.unsuited
            for side, material in enumerate(mesh.materials)
        ]

    def _unrated(self, mesh: Mesh, reason: str, remedy: str) -> list[LoadLimit]:
        return [
            LoadLimit(part=name, mode="teeth", torque=None, peak=None, remedy=remedy, reason=reason)
            for name in self.train.group(mesh)
        ]

    @cached_property
    def tooth_limits(self) -> list[LoadLimit]:
        limits = [limit for teeth in self.teeth for limit in teeth.limits()]
        for loaded in (mesh for mesh in self.meshes if mesh.unsuited):
            limits += self._unrated(loaded.mesh, loaded.unsuited, "teeth nearer to the standard")
        for mesh in (mesh for mesh in self._loaded if not self.train.geometry(mesh).virtual_pair):
            limits += self._unrated(mesh, OTHER_FORMS, "a test of the part")
        return limits

    def _hardware_limits(self) -> Iterator[LoadLimit]:
        rater = LinkRater(self.service, self.sharing)
        for link in rater.material_map.links:
            if not isinstance(link, Support | Thrust):
                yield from rater.limits(link)
        yield from support_limits(rater)
        yield from web_limits(rater)
        yield from groove_limits(rater)

    def _too_hot(self, limit: LoadLimit) -> LoadLimit:
        material_map = self.service.material_map
        name = next(part.name for part in material_map.parts.values() if part.group == limit.part)
        reason = too_hot(material_map.material(name), self.train.duty.temperature)
        unknown = replace(limit, torque=None, peak=None, reason=reason, remedy=COOLER, sized_by="")
        return unknown if reason else limit

    @cached_property
    def limits(self) -> list[LoadLimit]:
        limits = [*self.tooth_limits, *map(self._too_hot, self._hardware_limits())]
        limits += (limit for teeth in self.teeth for limit in teeth.rim_limits())
        return limits

    @cached_property
    def strength(self) -> Strength:
        scales = [limit.times(1.0).torque for limit in self.tooth_limits]
        known = min((scale for scale in scales if scale), default=1.0)
        at = None if self.has_torque or known == inf else known
        reserve = least(scales)
        ports = self.service.flow.ports.items() if self.meshes else ()
        return Strength(
            teeth=tuple(teeth.rating(at) for teeth in self.teeth),
            torque_capacity={
                port: None if reserve is None else abs(torque) * reserve
                for port, torque in ports
                if not self.train.slides(port)
            },
            remarks=tuple(dict.fromkeys(filter(None, self._remarks()))),
        )

    def _remarks(self) -> Iterator[str]:
        duty = self.train.duty
        materials = list(duty.materials.values())
        if not all(material.is_plastic for material in materials):
            yield f"Metal teeth are rated by ISO 6336:{duty.edition}, method B."
            yield "K_v and K_Hβ are worked out for a line load of at least 100 N/mm."
        if any(material.is_plastic for material in materials):
            yield "Plastic teeth are rated by VDI 2736-2, which counts wear only when they are dry."
        if any(material.kind is MaterialKind.PRINTED for material in materials):
            yield "Figures for printed plastics are rough estimates for solid parts: test the part."
        yield from (material.caveat for material in materials)
        gears = [mesh.pair.pinion for mesh in self.meshes if not mesh.virtual_pair.pins]
        if any(not 15 <= gear.pressure_angle <= 25 or abs(gear.helix) > 30 for gear in gears):
            yield "The methods were proved at pressure angles of 15° to 25° and helices up to 30°."
        for mesh in (mesh for mesh in self.meshes if mesh.gears[1].toothing.internal):
            yield (
                "A ring with planets is rated as if nothing held it round."
                if mesh.copies > 1
                else "A ring with one mate in each plane is rated as held round by its mounting."
            )
        externals = (teeth for teeth in self.teeth if not teeth.gear.toothing.internal)
        if any((teeth.rim_factor or 1) > 1 for teeth in externals):
            yield "An external gear with a thin rim is rated as held round by what fills its bore."
        if len(self.meshes) < len(self._loaded):
            yield "Worms and crossed helical gears are not rated."
        if not all(mesh.mesh.parallel for mesh in self.meshes):
            yield "Bevel gears are rated as their virtual gears in the middle of the face."
        if any(mesh.virtual_pair.pins for mesh in self.meshes):
            yield "Lobes and pins are rated by Hertz's pressure on those that the play lets bear."
        links = self.service.material_map.links
        names = {link.bearing for link in links if isinstance(link, Support) and link.bearing}
        estimated = {link.bearing.name for link in links if isinstance(link, Thrust)}
        if unlisted := sorted({n for n in names if bearing_size(n) not in RATINGS} | estimated):
            yield f"The load rating of bearing {listed(unlisted)} is a low estimate from its size."


def rating_of(operation: Operation) -> Rating | None:
    """Rate a state; return None without a material, or if it is locked or its loads undecided."""
    train, state = operation.train, operation.state
    if not train.duty.materials or not operation.balance:
        return None
    if state.torques and not any(state.torques.values()):
        return rating_of(Operation(operation.material_map, replace(state, torques={})))
    efficiency, (load, *others) = operation.flow.efficiency, state.outputs
    if len(state.inputs) == 1 and not others and operation.drives(load):
        # A rating is of the usual direction, and so is compared at the same load on the output.
        can_run = (efficiency or 0) > 0
        torque = operation.flow.ports[load] if can_run else operation.balance.ports[load]
        torques = {load: abs(float(torque)) / lever(train, load)}
        return rating_of(Operation(operation.material_map, replace(state, torques=torques)))
    return Rating(operation) if efficiency is None or efficiency > 0 else None
