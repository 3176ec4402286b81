"""A datasheet's torques, from a rating."""

from dataclasses import replace
from math import inf

from ..graph.findings import listed
from .accuracy import accuracy_of, roughness_of
from .balance.operation import lever
from .conditions import Stated, as_given, conditions, span
from .datasheet import Datasheet
from .rating.limits import least, weakest_first
from .rating.metal import MetalTeeth
from .strength import Rating

_STATED_AS_GIVEN = (
    "dynamic_factor",
    "face_load_factor",
    "transverse_load_factor",
    "planet_load_factor",
    "pin_error",
    "floating",
    "edition",
)


def rated(sheet: Datasheet, rating: Rating) -> Datasheet:
    operation, limits = rating.operation, weakest_first(rating.limits)
    train, source, load = operation.train, operation.state.inputs[0], operation.state.outputs[0]
    given, taken = (abs(operation.flow.ports[port]) / lever(train, port) for port in (source, load))
    if not limits or not taken:
        return sheet
    scales = least([limit.torque for limit in limits]), least([limit.peak for limit in limits])
    lasting, once = (None if scale == inf else scale for scale in scales)
    return replace(
        sheet,
        torque=lasting and lasting * taken,
        weakest=None if lasting is None else limits[0].part,
        peak_torque=once and once * taken,
        input_torque=lasting and lasting * given,
        peak_input_torque=once and once * given,
        limits=tuple(limit.times(taken) for limit in limits),
        life=rating.service.life,
        speed=rating.service.input_speed,
        conditions=sheet.conditions + conditions(operation, _rating_conditions(rating, lasting)),
    )


def _rating_conditions(rating: Rating, scale: float | None) -> dict[str, Stated]:
    """Return the conditions of a rating, with the load factors at the rated `scale`."""
    service, duty, train = rating.service, rating.train.duty, rating.train
    source = rating.operation.state.inputs[0]
    metal = [teeth for teeth in rating.teeth if isinstance(teeth, MetalTeeth)]
    all_metal = [teeth.gear for teeth in metal if not teeth.mesh.has_plastic]
    has_plastic = len(metal) < len(rating.teeth) or bool(service.material_map.links)
    factors = [mesh.factors(scale) for mesh in rating.meshes if scale and not mesh.unsuited]
    faces = [mesh.face for mesh in rating.meshes if not mesh.unsuited]
    roughness = [roughness_of(duty, teeth.gear) for teeth in metal]
    return {
        "speed": (f"{service.input_speed:.6g}", "mm/s" if train.slides(source) else "rpm"),
        "life": (f"{service.life:.6g}", "h"),
        "temperature": (f"{duty.temperature:g}" * has_plastic, "°C"),
        "duty_cycle": f"{duty.duty_cycle:g}" * has_plastic,
        "viscosity": (f"{service.viscosity:g}" * bool(all_metal), "mm²/s"),
        "accuracy": span(accuracy_of(duty, gear) for gear in all_metal),
        "flank_roughness": (span(flank for flank, _ in roughness), "µm"),
        "root_roughness": (span(root for _, root in roughness), "µm"),
        "application_factor": f"{duty.application_factor:g}",
        "dynamic_factor": span(each.dynamic for each in factors if each.dynamic > 1),
        "support": listed(dict.fromkeys(face.support for face in faces if not face.fixed_factor)),
        "face_load_factor": span(each.face for each in factors if each.face > 1),
        "transverse_load_factor": span(each.transverse for each in factors if each.transverse > 1),
        "planet_load_factor": span(each.planet for each in factors if each.planet > 1),
        **as_given(train, *_STATED_AS_GIVEN),
    }
