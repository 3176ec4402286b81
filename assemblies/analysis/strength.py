"""Whether the teeth hold: ISO 6336:2019 method B on every cylindrical mesh."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from epicycle.profiles import Pair, stress
from epicycle.profiles.materials import MATERIALS, Material

from ..graph import Mesh, State, Train
from ..graph.findings import Code, Finding, errors, figures, warning
from ..graph.limits import has_outline
from .forces import wheel_torque
from .states import loaded

LEAST_ROOT_SAFETY = 1.4
LEAST_CONTACT_SAFETY = 1.0
REVERSED_BENDING = 0.7
"""Y_M, for teeth that are loaded on both flanks in turn."""

PLANET_LOAD_FACTORS = {1: 1.0, 2: 1.0, 3: 1.1, 4: 1.25, 5: 1.35, 6: 1.44, 7: 1.47}
"""K_γ by the number of planets; more than seven take 0.05 more for each."""

METHOD = (
    "ISO 6336-2 and -3:2019, method B, against endurance limits; the life, size, surface and "
    "lubricant factors are 1."
)


@dataclass(frozen=True, kw_only=True)
class ToothRating:
    """One gear in one mesh. Stresses are in MPa, with the load factors."""

    gear: str
    mate: str
    material: str
    root_stress: float
    root_safety: float
    contact_stress: float
    contact_safety: float

    @property
    def reserve(self) -> float:
        """By what factor the load may grow."""
        return min(
            self.root_safety / LEAST_ROOT_SAFETY, (self.contact_safety / LEAST_CONTACT_SAFETY) ** 2
        )


@dataclass(frozen=True, kw_only=True)
class Strength:
    teeth: tuple[ToothRating, ...]
    torque_capacity: dict[str, float]
    """N·m on each input and output, without losses, at the least safety factors."""
    remarks: tuple[str, ...]


def strength(train: Train, state: State) -> Strength | None:
    """None without a material, or where the state's loads are not decided."""
    materials = {wheel.group: wheel.material for wheel in train.distinct_wheels if wheel.material}
    if not materials or not state.outputs:
        return None
    motion, _, statics, torques = loaded(train, state)
    balance = None if errors(motion.findings()) else statics.solve(torques)
    if balance is None:
        return None
    flanks: dict[str, set[bool]] = {name: set() for name in train.wheels}
    for mesh in train.meshes:
        for side, name in enumerate(mesh.wheels):
            flanks[name] |= (
                {torque > 0} if (torque := wheel_torque(train, mesh, balance, side)) else set()
            )
    # Meshes that share out one gear's torque share it unevenly.
    branches = Counter(
        (name, balance.pressures[mesh] * (mesh.sign if side else 1) > 0)
        for mesh in train.meshes
        for side, name in enumerate(mesh.wheels)
    )
    ratings: list[ToothRating] = []
    for mesh in train.distinct_meshes:
        if (
            mesh.parallel
            and (pressure := balance.pressures[mesh])
            and _can_be_rated(train.pair(mesh))
        ):
            paths = max(
                branches[name, pressure * (mesh.sign if side else 1) > 0]
                for side, name in enumerate(mesh.wheels)
            )
            both_flanks = [len(flanks[name]) > 1 for name in mesh.wheels]
            ratings += _rate(train, mesh, pressure, paths, materials, both_flanks)
    reserve = min((rating.reserve for rating in ratings), default=0.0)
    capacity = {
        port: abs(float(torque)) * reserve
        for port, torque in balance.ports.items()
        if ratings and not train.slides(port)
    }
    return Strength(
        teeth=tuple(ratings),
        torque_capacity=capacity,
        remarks=_remarks(train, [MATERIALS[name] for name in materials.values()]),
    )


def _can_be_rated(pair: Pair) -> bool:
    """The formulas mean nothing for teeth that do not exist, or do not meet."""
    meet = pair.contact_ratio > 0 and pair.working_angle > 0
    return bool(meet and has_outline(pair.pinion) and has_outline(pair.wheel))


def _rate(
    train: Train,
    mesh: Mesh,
    pressure: Fraction,
    paths: int,
    materials: dict[str, str],
    reversed_load: list[bool],
) -> list[ToothRating]:
    duty, pair, wheels = train.duty, train.pair(mesh), train.mates(mesh)
    low, high = train.face(mesh)
    width = sum(
        max(min(top, high) - max(bottom, low), 0.0)
        for bottom, top in min(wheels, key=lambda w: len(w.spans)).spans
    )
    run = width / (2 if wheels[0].herringbone else 1)
    force = 1000 * abs(float(pressure)) * pair.pinion.teeth / pair.pinion.pitch_radius
    sharing = duty.planet_load_factor or PLANET_LOAD_FACTORS.get(paths, 1.47 + 0.05 * (paths - 7))
    factor = duty.application_factor * duty.dynamic_factor * duty.transverse_load_factor
    factor *= sharing if paths > 1 else 1.0
    first, second = (MATERIALS[materials[wheel.group]] for wheel in wheels)
    pitch_stress = stress.contact_stress(pair, force, width, run, (first, second)) * np.sqrt(
        factor * duty.face_load_factor
    )
    ratings = []
    for side, material in enumerate((first, second)):
        root = (
            stress.root_stress(pair, side, force, width, run)
            * factor
            * stress.root_face_factor(pair, duty.face_load_factor, run)
        )
        contact = float(pitch_stress * stress.single_contact_factor(pair, side, run))
        rating = ToothRating(
            gear=wheels[side].group,
            mate=wheels[1 - side].group,
            material=materials[wheels[side].group],
            root_stress=root,
            root_safety=material.root_limit
            * (REVERSED_BENDING if reversed_load[side] else 1.0)
            / root,
            contact_stress=contact,
            contact_safety=material.contact_limit / contact,
        )
        ratings.append(rating)
    return ratings


def _remarks(train: Train, materials: list[Material]) -> tuple[str, ...]:
    remarks = [METHOD]
    if any(material.rough for material in materials):
        remarks.append("Figures for printed plastics are rough estimates: test the part.")
    if any(wheel.gear.internal for wheel in train.wheels.values()):
        remarks.append(
            "A ring's root is rated on its own circular fillet and a stiff rim, which no "
            "published example confirms."
        )
    if not all(mesh.parallel for mesh in train.meshes):
        remarks.append("Bevel gears and worms are outside ISO 6336, and are not rated.")
    return tuple(remarks)


def strength_findings(train: Train) -> list[Finding]:
    """The weakest tooth of each state that has a torque and is too weak for it."""
    findings = []
    for state in train.states:
        rated = strength(train, state) if state.torques else None
        weakest = min(rated.teeth if rated else (), key=lambda rating: rating.reserve, default=None)
        if rated and weakest and weakest.reserve < 1:
            at_root = weakest.reserve == weakest.root_safety / LEAST_ROOT_SAFETY
            value, limit = (
                (weakest.root_safety, LEAST_ROOT_SAFETY)
                if at_root
                else (weakest.contact_safety, LEAST_CONTACT_SAFETY)
            )
            where = "" if state.name == "default" else f" in state {state.name}"
            (shown, least), share = figures(value, limit, 2), figures(100 * weakest.reserve, 100, 0)
            message = (
                f"The {'root' if at_root else 'flank'} of {weakest.gear} has a safety factor of "
                f"{shown}{where}, and should have {least}; the teeth carry {share[0]}% of the "
                "torque."
            )
            findings.append(warning(Code.OVERLOAD, message, weakest.gear, value=value, limit=limit))
    return findings
