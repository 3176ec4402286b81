"""What the scripts need to show a train turning, in the report and in the designer."""

import base64
import logging
import zipfile
from functools import cache
from importlib.metadata import distribution
from typing import Any

import numpy as np

from epicycle.assemblies.checks.measuring.scene import Scene
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.motion import Motion, pose, travel
from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.part import COLORS, Part
from epicycle.assemblies.parts.triangles import triangles
from epicycle.pictures import views
from epicycle.pictures.animation import teeth_per_turn
from epicycle.pictures.explosion import explosion


@cache
def three_js() -> str:
    """Return three.js with its controls, as trimesh ships it ahead of its own viewer.

    If a later trimesh moves it, exports go on: this is empty, and the log and the page say so.
    """
    try:
        # Importing trimesh would take most of a second.
        packed = distribution("trimesh").locate_file("trimesh/resources/templates/viewer.zip")
        with zipfile.ZipFile(str(packed)) as archive:
            page = archive.read("viewer.html.template").decode()
        return page[page.index("<script>") + len("<script>") : page.index("var camera,controls")]
    except (OSError, KeyError, ValueError, zipfile.BadZipFile):
        logging.getLogger("epicycle").warning(
            "There is no 3D view: three.js was not found in this version of trimesh. "
            "pip install trimesh==5.2.5 brings it back."
        )
        return ""


def _packed(values: Any, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, dtype=kind).tobytes()).decode()


def motion_data(train: Train) -> dict[str, Any]:
    """Return what the page needs to pose the train: each shaft on its carrier, in each state."""
    rest, states = pose(train), []
    for state in train.states:
        motion, first = Motion(train, state), state.speeds[state.inputs[0]] if state.inputs else 0.0
        # Several inputs that were all left at one speed would show nothing but a block turning.
        do_differ = first and len(set(state.speeds.values())) > 1
        speeds = dict(state.speeds) if do_differ else dict.fromkeys(state.inputs[:1], 1.0)
        unit = abs(next(iter(speeds.values()), 1.0))
        driven = {} if motion.conditions else speeds
        inputs = {name: speed / unit / travel(train, name, 360) for name, speed in driven.items()}
        rates = motion.rates(inputs)
        pitch = 360 / teeth_per_turn(train, state.name)
        turning = (name for name in (*state.outputs, *train.carriers) if not train.slides(name))
        slowest = min((abs(float(rates[name])) for name in turning if rates[name]), default=1.0)
        racks = [gear.teeth for gear in train.gears.values() if train.slides(gear.shaft)]
        span = pitch * max(1, min(racks) // 4) if racks else min(360 / slowest, 2000 * pitch)
        is_sector = any(gear.modifications.sector for gear in train.gears.values())
        if swings := is_sector and train.travel and state.outputs and rates[state.outputs[0]]:
            speed = abs(float(rates[state.outputs[0]])) * travel(train, state.outputs[0], 360)
            span = max(min(-train.travel[0], train.travel[1]) / speed, pitch / 2)
        own = [float(train.on_carrier(name, rates)) for name in train.shafts]
        shown = {"rates": own, "span": span, "pace": 1.5 * pitch, "swings": bool(racks or swings)}
        states.append(shown | {"unit": " mm" if any(map(train.slides, state.inputs[:1])) else "°"})
    shafts = [
        {
            "name": name,
            "carrier": shaft.carrier,
            "mount": shaft.mount.ravel().tolist(),
            "rest": train.on_carrier(name, rest),
            "rack": shaft.slide_radius or 0,
        }
        for name, shaft in train.shafts.items()
    ]
    return {"shafts": shafts, "states": states}


def names_of(part: Part) -> dict[str, Any]:
    """Return the names by which a page can pick a part, and whether the user has added it."""
    gears = list(part.gears)
    return {"name": part.name, "group": part.group, "gears": gears, "is_added": part.is_added}


def model_data(model: Model) -> dict[str, Any]:
    scene, tolerance = Scene(model), views.viewing_tolerance(model.train)
    bodies, moves = list(dict.fromkeys(part.body for part in scene.parts)), explosion(scene)
    meshes = [triangles(body, tolerance) for body in bodies]
    return {
        "bodies": [
            {"points": _packed(mesh.vertices, "<f4"), "faces": _packed(mesh.faces, "<u4")}
            for mesh in meshes
        ],
        "parts": [
            {
                **names_of(part),
                "body": bodies.index(part.body),
                "shaft": part.shaft,
                "location": part.location.ravel().tolist(),
                "color": COLORS[part.role],
                "away": moves[part].tolist(),
                "is_bought": part.bought is not None,
            }
            for part in scene.parts
        ],
    }
