"""What a catalog would list of a train in one state, and what that rests on."""

from dataclasses import dataclass, replace

from . import mass_properties
from .balance.operation import Operation
from .conditions import Condition, conditions, design_conditions
from .play import lost_motion
from .rating.limits import LoadLimit
from .states import StateAnalysis
from .stiffness import stiffness


@dataclass(frozen=True, kw_only=True)
class Datasheet:
    """A train's catalog figures in one state. Torques (N·m) and lost motion (arcminutes) are at the
    output; for a rack they are in N and mm. What cannot be known is None."""

    state: str
    covers: str
    """What the figures cover: "teeth", "teeth and carriers", or the whole "gearbox"."""
    torque: float | None = None
    """The output torque that the weakest part carries for the stated life, N·m."""
    weakest: str | None = None
    peak_torque: float | None = None
    """The largest output torque that breaks nothing when applied once, N·m."""
    input_torque: float | None = None
    peak_input_torque: float | None = None
    """The input torque that drives `peak_torque`, with the losses, N·m."""
    limits: tuple[LoadLimit, ...] = ()
    """The load limit of each part and failure mode, the weakest first and unknown ones last."""
    life: float | None = None
    """The life for which the torque is rated, hours."""
    speed: float | None = None
    """The speed of the first input at which the life is rated, rpm (mm/s for a rack)."""
    efficiency: float | None
    efficiency_range: tuple[float, float] | None
    back_efficiency: float | None
    back_efficiency_range: tuple[float, float] | None
    lost_motion: float | None = None
    lost_motion_range: tuple[float, float] | None = None
    stiffness: float | None = None
    """The torsional stiffness at the output with the input held, N·m per arcminute."""
    mass: float | None
    """The mass without a motor, kg."""
    inertia: float | None
    """The moment of inertia at the input, kg·m²."""
    diameter: float | None
    length: float | None
    size: tuple[float, float, float] | None
    """The sides of the box around the parts that are made, mm."""
    rated_as_drawn: tuple[str, ...] = ()
    """The parts that the user has replaced. Ratings take each as epicycle drew it."""
    conditions: tuple[Condition, ...]


def _with_stiffness(sheet: Datasheet, operation: Operation) -> Datasheet:
    """Add the output's lost motion and stiffness, with every other port held."""
    state = operation.state
    if not operation.balance or len(state.outputs) != 1:
        return sheet
    (output,) = state.outputs
    unit = operation.loaded_at(output)
    if not unit:
        return sheet
    ideal = operation.losses.loads(operation.losses.ideal(unit))
    drawn, least, most = lost_motion(ideal, output)
    torsional = stiffness(ideal, output) if operation.train.duty.materials else None
    return replace(sheet, lost_motion=drawn, lost_motion_range=(least, most), stiffness=torsional)


def datasheet(operation: Operation, state: StateAnalysis) -> Datasheet:
    """Return the datasheet without the figures that need a rating."""
    size = mass_properties.size_of(operation.material_map)
    sheet = Datasheet(
        state=operation.state.name,
        covers=operation.material_map.covers,
        efficiency=state.efficiency,
        efficiency_range=state.efficiency_range,
        back_efficiency=state.back_efficiency,
        back_efficiency_range=state.back_efficiency_range,
        mass=mass_properties.mass(operation.material_map),
        inertia=None if operation.motion.conditions else mass_properties.inertia(operation),
        diameter=size.diameter if size else None,
        length=size.sides[2] if size else None,
        size=size.sides if size else None,
        rated_as_drawn=tuple(own.name for own in operation.train.own_parts if not own.shaft),
        conditions=conditions(operation, design_conditions(operation)),
    )
    return _with_stiffness(sheet, operation)
