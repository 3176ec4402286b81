"""Seeded designs of the sort that people ask for, with every option of the hardware."""

import random

MODULES = (0.7, 0.8, 1, 1.25, 1.5, 2)


def _planetary(draw):
    sun, planets = draw.randint(9, 30), draw.choice((2, 3, 3, 3, 3, 4, 5))
    planet = draw.randint(10, {4: min(30, int(1.8 * sun)), 5: sun + 1}.get(planets, 36))
    return "planetary", {"sun": sun, "planet": planet, "planets": planets}


def _stages(draw):
    kind, keys = _planetary(draw)
    return kind, keys | {"stages": draw.choice((2, 2, 3))}


def _stepped(draw):
    sun, large = draw.randint(9, 30), draw.randint(20, 36)
    small = draw.randint(11, large - 4)
    return "stepped", {"sun": sun, "planet": [large, small], "ring": sun + large + small}


def _wolfrom(draw):
    sun, planet = 3 * draw.randint(3, 10), 3 * draw.randint(5, 10)
    ring = sun + 2 * planet
    return "wolfrom", {"sun": sun, "planet": [planet, planet - 3], "ring": [ring, ring - 3]}


def _hypocycloid(draw):
    planet = draw.randint(36, 60)
    ring = planet + draw.randint(2, 4)
    return "hypocycloid", {"planet": planet, "ring": ring, "discs": draw.randint(1, 2)}


def _fixed_axes(draw):
    pairs = [(draw.randint(9, 30), draw.randint(30, 60)) for _ in range(draw.randint(1, 3))]
    gears = [
        {"name": f"{name}_{number}", "teeth": teeth, "shaft": f"shaft_{number + step}"}
        for number, pair in enumerate(pairs)
        for step, (name, teeth) in enumerate(zip(("pinion", "wheel"), pair, strict=True))
    ]
    meshes = [[f"pinion_{number}", f"wheel_{number}"] for number in range(len(pairs))]
    ports = {"input": "shaft_0", "output": f"shaft_{len(pairs)}"}
    return "train", {"gears": gears, "meshes": meshes} | ports


KINDS = (_planetary, _planetary, _planetary, _stages, _stepped, _wolfrom, _hypocycloid, _fixed_axes)
OPTIONS = {
    "pins": ("printed", "dowel", "bolt"),
    "plates": (2, 2, 1),
    "output_style": ("shaft", "flange"),
    "motor": ("nema14", "nema17", "nema23", "outrunner", "none"),
    "housing": ("round", "square"),
    "bolts": (3, 4, 6, 8),
    "bolt": ("M3", "M4"),
    "axial_gap": (0.3, 1.0),
    "plate_thickness": (3, 8),
    "output_length": (10, 25),
}


def ordinary_design(seed):
    """The name of a kind, and its keys."""
    draw = random.Random(seed)
    kind, keys = KINDS[seed % len(KINDS)](draw)
    module = draw.choice(MODULES)
    keys |= {"module": module, "width": round(module * draw.uniform(6, 12))}
    keys |= draw.choice(({"print": "fdm"},) * 4 + ({"print": "resin"}, {"print": "sls"}, {}))
    if kind != "hypocycloid":
        herringbone = {"helix": 25, "herringbone": kind in ("planetary", "train")}
        keys |= draw.choice(({},) * 5 + ({"helix": 15}, herringbone))
    chosen = (
        key for number, key in enumerate(OPTIONS) if draw.random() < (0.7 if number < 4 else 0.2)
    )
    return kind, keys | {"hardware": {key: draw.choice(OPTIONS[key]) for key in list(chosen)}}
