"""The parameters that every kind of train takes, and the way from a design to its train."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Self

from ..analysis.optimize import optimized
from ..graph import Train
from ..graph.bad_input import InputError, KeyPath
from ..graph.findings import Code, Finding, errors, listed, note
from ..graph.limits import LEFT_TO_MEASURE
from ..graph.sectors import with_sectors_in_mesh
from ..graph.settings import Duty
from ..graph.train import COARSEST_TOLERANCE, FINEST_TOLERANCE
from ..hardware.fitting import with_hardware
from ..layout.draft import Aim, Draft
from ..layout.teeth.modules import implied_modules
from ..layout.teeth.soundness import tooth_findings
from ..layout.train import Settings, in_mesh, laid_out, unsized_train
from .auto_flanks import has_auto, with_chosen_flanks, with_flank_keys
from .parameters import of_drive, of_hardware, of_layout, parameter_table
from .readers import choice, millimeters, number, several, text
from .resolved import resolved_keys
from .tables.drive import Drive, read_states, resolve_states
from .tables.gears import GearKeys, with_gear_keys
from .tables.hardware import Hardware, read_hardware
from .tables.loading import Loading
from .tables.printing import USUAL_MATERIALS, Printing

OF_SIZE, OF_MAKING = ("module", "width"), ("bore", "print", "material")
"""The main parameters of nearly every kind of train. "hardware" joins them where there is any."""


@parameter_table
class Design(Loading, Printing, Drive, GearKeys):
    """What the user asked for. A family adds its tooth counts, and says what meshes with what."""

    kind: ClassVar[str]
    sample: ClassVar[Mapping[str, Any]] = {}
    """A few keys that give a working design to start from."""
    main: ClassVar[tuple[str, ...]] = (*OF_SIZE, "helix", "herringbone", *OF_MAKING, "hardware")

    name: str | None = of_layout("A title for the assembly and its report.", text)
    gap: float | None = of_layout(
        "Axial gap between planes of gears, mm; at 0 the steps of a cluster gear touch. Default: "
        "one module.",
        millimeters(0, 1000),
    )
    optimize: Aim | None = of_layout(
        "Choose the open shifts for this aim instead of keeping them small.",
        choice(("sliding", "strength", "efficiency")),
    )
    tolerance: float | None = of_layout(
        "Largest error of exported triangles, mm. Default: a tenth of the backlash, at most 0.005 "
        "module.",
        millimeters(1e-5, 1),
    )
    travel: Sequence[float] | None = of_drive(
        "The output's range from where it is drawn, degrees (mm for a rack). Sectors and your own "
        "parts are checked within it. Default: it turns without end, or as far as its sectors do.",
        several(number(-1e6, 1e6), 2, 2),
    )
    rotor_inertia: float | None = of_drive(
        "Inertia of the motor's rotor, kg·m², which a simulator's model adds at the input.",
        number(0, 1e6),
    )
    states: Mapping[str, Drive] | None = of_drive(
        "Named states, each with its brakes (hold) and clutches (join).", read_states
    )
    hardware: Hardware | None = of_hardware("Add carrier, shafts and housing.", read_hardware)

    def declare(self) -> Draft:
        """Return the gears, shafts and meshes of this kind of train."""
        raise NotImplementedError

    def draft(self) -> Draft:
        """Return the declared train, with the values that the user gave its gears and meshes."""
        draft = with_gear_keys(self.declare(), self)
        given = self._by_mesh("mesh_efficiency", draft)
        meshes = (
            replace(mesh, efficiency=mesh.efficiency or given.get(frozenset(mesh.gears)))
            for mesh in draft.meshes
        )
        return replace(draft, meshes=tuple(meshes))

    def within(self, train: "Design") -> Self:
        """Return this design as a set of `train`, with the sizes that it needs before drafting."""
        return self

    def open_sizes(self) -> dict[KeyPath, float]:
        """Return the sizes that were left open and that this family chose before drafting."""
        return {}

    def placed(self, draft: Draft) -> Draft:
        """Return the draft with any position that only this family knows how to find."""
        return draft

    def train(self) -> Train:
        draft = self.draft()
        train = self._sized(draft)
        if is_auto := has_auto(draft):
            draft, train = with_chosen_flanks(draft, train, self._sized)
        module = min(train.modules)
        if self.tolerance and not FINEST_TOLERANCE <= self.tolerance / module <= COARSEST_TOLERANCE:
            raise InputError(
                f"tolerance must be from {FINEST_TOLERANCE:g} to {COARSEST_TOLERANCE:g} module, "
                f"not {self.tolerance:g} mm.",
                "tolerance",
            )
        if self.split_ring is None and _needs_split_ring(train):
            train = replace(train, allowances=replace(train.allowances, split_ring=True))
        keys = self.file_keys()
        resolved = resolved_keys(keys, self.open_sizes(), draft, train)
        resolved = with_flank_keys(resolved, draft) if is_auto else resolved
        train = replace(train, given_keys=keys, resolved_keys=resolved, travel=self._travel())
        train = with_sectors_in_mesh(train)
        return with_hardware(train, self.hardware.settings()) if self.hardware else train

    def _sized(self, draft: Draft) -> Train:
        train, is_open = self._chosen(draft), any(gear.has_open_size for gear in draft.gears)
        return self._resized(draft, train) if is_open else train

    def _travel(self) -> tuple[float, float] | None:
        if self.travel and not self.travel[0] < self.travel[1]:
            raise InputError("travel must go from less to more, as in [-90, 90].", "travel")
        return (self.travel[0], self.travel[1]) if self.travel else None

    def realized(self, draft: Draft, weights: Mapping[str, float] | None = None) -> Train:
        """Return the train of a draft as it stands. With `weights`, optimize its open shifts."""
        aim = None if weights is None else self.optimize
        train = laid_out(self.with_din_thinning(draft), self.settings(), aim, weights or {})
        states = resolve_states(self, self.states, draft, train)
        return in_mesh(replace(train, states=states, duty=self._duty(draft)), draft)

    def _duty(self, draft: Draft) -> Duty:
        """Return the duty. Hardware counts as printed from filament, unless a material is given."""
        if self.print_in_place and self.allowance:
            raise InputError("Give allowance or print_in_place, not both.", "allowance")
        is_printed = self.print_in_place or (self.hardware and not self.material)
        usual = USUAL_MATERIALS.get(self.print or ("fdm" if is_printed else ""))
        return self.duty(draft, usual, self.hardware.housing_material if self.hardware else None)

    def _chosen(self, draft: Draft) -> Train:
        draft = self.placed(draft)
        train, aim = self.realized(draft), self.optimize
        if aim and train.meshes and not (train.involute_meshes or draft.is_general):
            message = "optimize: this design has no shifts that it could choose."
            raise InputError(message, "optimize")
        return optimized(train, aim, partial(self.realized, draft)) if aim else train

    def _resized(self, draft: Draft, train: Train) -> Train:
        """Where the default module fails, try one that suits a given tip or center distance."""
        tips = any(gear.tip_diameter for gear in draft.gears)
        placed = any(shaft.position for shaft in draft.shafts)
        if not (tips or placed or any(mesh.distance for mesh in draft.meshes)):
            return train
        for source, modules in implied_modules(*unsized_train(draft, self.settings())[:2]):
            if not any(_faults(train)):
                break
            other = self._chosen(draft.changed({n: {"module": m} for n, m in modules.items()}))
            notes = (_module_note(size, modules, source) for size in sorted(set(modules.values())))
            train = min(train, replace(other, notes=(*notes, *other.notes)), key=_faults)
        return train

    def settings(self) -> Settings:
        allowances, name = self.printer_allowances(), self.name or self.kind
        if self.split_ring is None and self.hardware and not allowances.in_place:
            allowances = replace(allowances, split_ring=True)
        return Settings(name=name, allowances=allowances, gap=self.gap, tolerance=self.tolerance)

    def file_keys(self) -> dict[str, Any]:
        """Return the keys of a design file that describes this design."""
        own = self.given()
        first = {key: own[key] for key in own if key not in Design.parameters()}
        return {"kind": self.kind} | first | own


def _module_note(size: float, modules: Mapping[str, float], source: str) -> Finding:
    names = [name for name, module in modules.items() if module == size]
    message = f"module is {size:.6g} mm on {listed(names)}, from the {source}."
    return note(Code.SIZE_CHOSEN, message, *names, value=size, parameters=("module",))


def _faults(train: Train) -> tuple[bool, bool, bool]:
    """Tell whether the train has errors of center distance, certain errors, and any errors."""
    found = {finding.code for finding in errors(tooth_findings(train))}
    return Code.CENTER_DISTANCE in found, bool(found - LEFT_TO_MEASURE), bool(found)


def _needs_split_ring(train: Train) -> bool:
    """Tell whether printed herringbone gears cannot enter a one-piece ring, even sideways."""
    if not train.allowances.process or train.allowances.in_place:
        return False
    mates = {mesh: train.mates(mesh)[1] for mesh in train.meshes}
    inside = [mesh for mesh, gear in mates.items() if gear.toothing.internal and gear.herringbone]
    return len(inside) > 1 or any(train.pair(mesh).trimming_margin < 0 for mesh in inside)
