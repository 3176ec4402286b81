"""The outlines of a drawing, as walls. What is material has to be told from how they lie."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf import protocols, recover, units
from ezdxf.math import Matrix44
from ezdxf.path import make_path

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.inspection.finding.rows import rows_in
from epicycle.assemblies.inspection.finding.shapes import Shape, component_labels, near_pairs
from epicycle.profiles.involute import Array

from .limits import refuse_out_of_bounds, refuse_too_many

CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
MOST_CURVES = 200_000
WIDEST_RIM = 5
"""A ring's rim encloses less than this many times the area of its teeth. More is a frame."""
FLATNESS, JOINT = 2e-5, 1e-4
"""The chord error, and the gap within which two ends meet, as shares of the drawing's size."""
ROUNDING = 1e-12
"""The least error that floats can resolve, as a share of the largest coordinate."""
ONTO_SHEET = Matrix44.scale(1, 1, 0)


def _document(path: Path) -> Any:
    with path.open("rb") as file:
        is_binary = file.read(18) == b"AutoCAD Binary DXF"
        file.seek(max(path.stat().st_size - 200, 0))
        if b"EOF" not in file.read():
            raise InputError("it is cut off, or no DXF file: it does not end in EOF.")
    return ezdxf.readfile(path) if is_binary else recover.readfile(path)[0]


def _refuse_too_many_entities(count: int) -> None:
    if count > MOST_CURVES:
        raise InputError(f"it has more than {MOST_CURVES:,} entities, which is the limit.")


def _unfolded(entities: Iterable[Any]) -> Iterator[Any]:
    """Yield each entity and all that it holds. ezdxf's walk hides empty blocks from the count."""
    for entity in entities:
        yield entity
        if entity.dxftype() == "INSERT" and entity.mcount > 1:
            _refuse_too_many_entities(entity.dxf.row_count * max(entity.dxf.column_count, 1))
            yield from _unfolded(entity.multi_insert())
        elif isinstance(entity, protocols.SupportsVirtualEntities):
            yield from _unfolded(protocols.virtual_entities(entity))


def _curves(document: Any) -> list[Array]:
    # ezdxf would pass over a bore whose radius is no number.
    refuse_out_of_bounds([arc.dxf.radius for arc in document.query("ARC CIRCLE")])
    paths = []
    for count, entity in enumerate(_unfolded(document.modelspace())):
        _refuse_too_many_entities(count)
        kind = entity.dxftype()
        is_mesh = kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
        if kind in CURVES and not is_mesh and len(path := make_path(entity)):
            paths.append(path.transform(ONTO_SHEET))
    if not paths:
        return []
    corners = np.array([point.xyz for path in paths for point in path.control_vertices()])
    # ezdxf halves a curve until it is flat enough, and goes on for good if it never is.
    refuse_out_of_bounds(corners)
    size, reach = np.ptp(corners, axis=0).max(), np.abs(corners).max()
    flatness = float(max(FLATNESS * size, ROUNDING * reach)) or 1.0
    return [np.array([point.xyz[:2] for point in path.flattening(flatness, 2)]) for path in paths]


def _walls(loops: list[Array], name: str, height: float) -> Shape:
    points = np.concatenate(loops)
    count, ends = len(points), np.cumsum(list(map(len, loops)))
    start, end = np.arange(count), np.arange(1, count + 1)
    end[ends - 1] = np.append(0, ends[:-1])
    faces = np.column_stack([start, end, end + count, start, end + count, start + count])
    vertices = np.column_stack([np.tile(points, (2, 1)), np.repeat([0, height], count)])
    return Shape(name=name, vertices=vertices, faces=faces.reshape(-1, 3), is_drawing=True)


def _loops(curves: list[Array], size: float) -> Iterator[Array]:
    """Yield the curves joined into counterclockwise loops. A curve drawn twice counts once."""
    ends = np.array([curve[index] for curve in curves for index in (0, -1)])
    shortest = np.quantile([np.ptp(curve, axis=0).max() for curve in curves], 0.05)
    labels = component_labels(len(ends), *near_pairs(ends, min(JOINT * size, shortest / 3)))
    joints = ends[np.unique(labels, return_index=True)[1]][labels].reshape(-1, 2, 2)
    distinct = {}
    for curve, own, pair in zip(curves, joints, labels.reshape(-1, 2), strict=True):
        middle = np.rint((curve.min(axis=0) + curve.max(axis=0)) / (10 * JOINT * size))
        key = (*sorted(pair), *middle)
        distinct[key] = shapely.LineString(np.vstack([own[:1], curve[1:-1], own[1:]]))
    merged = shapely.line_merge(shapely.multilinestrings(list(distinct.values())))
    for line in shapely.get_parts(merged):
        loop = shapely.get_coordinates(line)
        loop = loop[:-1] if line.is_closed else loop
        if len(loop) >= 3:
            yield loop if shapely.LinearRing(loop).is_ccw else loop[::-1]


def _part(index: int, loops: list[Array], toothed: set[int], tree: shapely.STRtree) -> list[Array]:
    """Return a toothed outline, with those that bound the same material. Pitch circles, center
    lines and the sheet's frame are left out."""
    own, areas = tree.geometries[index], shapely.area(tree.geometries)
    center, radius = own.centroid, np.sqrt(own.area / np.pi)

    def is_clear(other: int) -> bool:
        return bool(own.exterior.distance(tree.geometries[other].exterior) > 0.02 * radius)

    def is_concentric(other: int) -> bool:
        return bool(center.distance(tree.geometries[other].centroid) < 0.1 * radius)

    within = [int(other) for other in tree.query(own) if areas[other] < areas[index]]
    within = [other for other in within if own.contains(tree.geometries[other].centroid)]
    around = (int(other) for other in tree.query(own, "within") if other != index)
    rims = [other for other in around if is_clear(other) and is_concentric(other)]
    rims = [other for other in rims if areas[other] < WIDEST_RIM * areas[index]]
    rim = min(rims, key=areas.__getitem__, default=None)
    holes = [other for other in within if other not in toothed and is_clear(other)]
    has_gears = any(other in toothed and not is_concentric(other) for other in within)
    plain_rim = [loops[rim]] if rim is not None and rim not in toothed else []
    is_bare = plain_rim and not any(map(is_concentric, holes))
    if has_gears or is_bare or (rim in toothed and not within):  # it is a ring
        return [loops[index][::-1], *plain_rim]
    return [loops[index], *(loops[hole][::-1] for hole in holes)]


def read_dxf(path: Path, name: str) -> tuple[list[Shape], float | None]:
    """Return a shape for each toothed outline, and the drawing's unit in mm if it states one."""
    try:
        document = _document(path)
        curves = [curve for curve in _curves(document) if np.ptp(curve, axis=0).any()]
    except InputError:
        raise
    except Exception as error:  # on a damaged file, ezdxf raises errors of any type
        raise InputError(f"it is damaged, or no DXF file ({error}).") from None
    if not curves:
        return [], None
    refuse_too_many(2 * sum(map(len, curves)))
    has_unit = bool(units.METER_FACTOR[document.units] if 0 < document.units < 21 else None)
    unit = float(f"{units.conversion_factor(document.units, units.MM):.8g}") if has_unit else None
    curves = [curve * (unit or 1.0) for curve in curves]
    size = float(np.ptp(np.concatenate(curves), axis=0).max())
    loops = list(_loops(curves, size))
    toothed = {index for index, loop in enumerate(loops) if len(loop) >= 12 and rows_in(loop)}
    refuse_too_many(0, len(toothed))
    tree = shapely.STRtree([shapely.Polygon(loop) for loop in loops])
    parts = [_part(index, loops, toothed, tree) for index in sorted(toothed)]
    names = [f"{name}_{n + 1}" for n in range(len(parts))] if len(parts) > 1 else [name]
    return [_walls(part, own, size) for part, own in zip(parts, names, strict=False)], unit
