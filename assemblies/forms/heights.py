"""The tips and roots of gears that are cut with their one mate, and need no search."""

from epicycle.profiles import Gear
from epicycle.profiles.roots import with_open_root
from epicycle.profiles.tips import LEAST_TIP, blunt_tip

from ..graph import GearDraft


def with_sound_ends(toothing: Gear, draft: GearDraft, tip: float | None = None) -> Gear:
    """Return the teeth with an open root and a blunt tip, unless dedendum or tip is given."""
    toothing = toothing if draft.dedendum else with_open_root(toothing)
    return toothing.with_tip(float(tip or blunt_tip(toothing, LEAST_TIP)))
