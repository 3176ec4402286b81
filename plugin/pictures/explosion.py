"""Where each part stands when a train is drawn apart."""

import numpy as np

from epicycle.assemblies.checks.measuring.scene import Scene
from epicycle.assemblies.parts.part import Part, PartKind
from epicycle.profiles.involute import Array


def explosion(scene: Scene) -> dict[Part, Array]:
    """Return each part's move in the exploded view, mm: along Z, or out along a tilted axis."""
    boxes, moves = scene.boxes, dict[Part, Array]()
    size = max(float(np.max(box[1] - box[0])) for box in boxes.values())
    if scene.train.is_tilted:
        return {
            part: box.mean(axis=0) * (1.0 if part.gears else (0.3, 0.3, 4.0))
            for part, box in boxes.items()
        }
    named = {part.name: part for part in scene.parts}
    # What is melted or set into a part stays in it, as the motor's shaft does in the motor.
    hosts = {
        part: named[joint.seat]
        for joint in scene.gearbox.joints
        for part in map(named.__getitem__, joint.parts)
        if part.kind in (PartKind.INSERT, PartKind.SET_SCREW)
    }
    motor = [part for part in scene.parts if part.kind is PartKind.MOTOR]
    hosts |= dict.fromkeys(motor[1:], motor[0]) if motor else {}
    layers: dict[tuple[float, float, str], list[Part]] = {}
    for part in (part for part in scene.parts if part not in hosts):
        low, high = boxes[part][:, 2].round(3)
        layers.setdefault((low, high, part.role), []).append(part)

    def sort_key(members: list[Part]) -> tuple[float, bool]:
        """Order layers by height. A screw goes outside the part that its head is in."""
        first, (low, high) = members[0], boxes[members[0]][:, 2]
        if first.kind is PartKind.SCREW:
            head = first.as_drawn.walls[0].sections[0].z + scene.matrices[first][2, 3]
            seat = next(named[j.seat] for j in scene.gearbox.joints if first.name in j.parts)
            is_down = head > (low + high) / 2
            return boxes[seat][:, 2].mean() + 1e-3 * (1 if is_down else -1), True
        return (low + high) / 2, first.role != "ring"

    level = 0.0
    for members in sorted(layers.values(), key=sort_key):
        along = [members[0], *(part for part, host in hosts.items() if host is members[0])]
        low, high = boxes[members[0]][0, 2], max(boxes[part][1, 2] for part in along)
        moves |= dict.fromkeys(members, np.array([0.0, 0.0, level - low]))
        is_small = members[0].bought or members[0].role == "spacer"
        level += high - low + size / (10 if is_small else 4.5)
    return moves | {part: moves[host] for part, host in hosts.items()}
