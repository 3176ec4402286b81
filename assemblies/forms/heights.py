"""The tips and roots of gears that are cut with their one mate, and need no search."""

from epicycle.profiles import Gear
from epicycle.profiles.roots import with_open_root
from epicycle.profiles.tips import LEAST_TIP, blunt_tip

from ..graph import GearDraft


def with_sound_ends(gear: Gear, draft: GearDraft, tip: float | None = None) -> Gear:
    """With a root that does not close and a tip that is not pointed, unless they are given."""
    gear = gear if draft.dedendum else with_open_root(gear)
    return gear.with_tip(float(tip or blunt_tip(gear, LEAST_TIP)))
