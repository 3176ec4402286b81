"""Checking a train, then writing it in the formats asked for."""

import csv
import io
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, partial
from importlib import import_module
from itertools import count, groupby
from pathlib import Path

from epicycle.assemblies.checks.measuring.scene import Scene
from epicycle.assemblies.checks.verdict import Verdict
from epicycle.assemblies.designs.readers import choice, several
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.findings import DesignError, errors
from epicycle.assemblies.graph.own_part import OwnShape
from epicycle.assemblies.graph.progress import Progress, silent
from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.part import Part, one_of_each
from epicycle.assemblies.parts.plates import laid, plates
from epicycle.assemblies.remedies.trials import check
from epicycle.reports.data import bill_of_materials
from epicycle.second_process import in_second_process
from epicycle.version import VERSION

from . import meshes, outlines
from .design import design_text, load_train
from .folder import Written, write_export
from .formats import FORMATS, default_formats
from .names import file_names
from .ownership import Consent, checksum, sealed
from .three_mf import three_mf

Files = Iterator[tuple[str, bytes]]


def _mark(train: Train) -> str:
    """Return a hash of the design and of epicycle's version. Equal marks mean the same parts."""
    own = [
        [part.name, part.shaft, part.material and part.material.name, _content(part.shape)]
        for part in train.own_parts
    ]
    return checksum(
        json.dumps([VERSION, dict(train.resolved_keys), *own], sort_keys=True).encode()
    )[:16]


def _content(shape: OwnShape) -> str:
    return checksum(shape.file[1] if shape.file else shape.triangles.vertices.tobytes())


def report_file(verdict: Verdict, *, contact: bool = False) -> bytes:
    from epicycle.reports.page import render_report  # it is slow to import

    return sealed(render_report(verdict, contact=contact))


class _Writers:
    """A method for each format, which yields its files."""

    def __init__(self, verdict: Verdict, step: Callable[[], bytes], folder: Path) -> None:
        self.verdict, self.train, self.step, self.folder = verdict, verdict.train, step, folder
        self.scene, self.tolerance = Scene(verdict.model), verdict.train.tolerance
        self.made = [part for part in self.scene.parts if part.bought is None]
        self.names = file_names(part.name for part in self.made)

    def write_step(self) -> Files:
        yield "assembly.step", self.step()

    def write_step_parts(self) -> Files:
        for part in one_of_each(self.made):
            yield f"parts/{self.names[part.name]}.step", _step_file(self.verdict.model, part)

    def write_urdf(self) -> Files:
        from .simulation.urdf import urdf

        yield "simulation/model.urdf", urdf(self.verdict.model)
        yield from self._simulation_meshes

    def write_mjcf(self) -> Files:
        from .simulation.mjcf import light_joint, mjcf

        yield "simulation/model.xml", mjcf(self.verdict.model)
        if joint := light_joint(self.verdict.model):
            yield "simulation/joint.xml", joint
        yield from self._simulation_meshes

    @cached_property
    def _simulation_meshes(self) -> Files:
        """The meshes of both simulators' models. Whichever is written first uses them up."""
        from .simulation.mechanism import mesh_files

        return mesh_files(self.verdict.model)

    def write_stl(self) -> Files:
        for _, copies in groupby(self.made, key=lambda part: part.body):
            first, *others = copies
            content = meshes.stl([(first, laid(first, self.tolerance))], self.tolerance)
            yield from ((f"parts/{self.names[p.name]}.stl", content) for p in (first, *others))
        if self.train.allowances.in_place:
            yield "print_in_place.stl", meshes.stl(plates(self.train, self.made)[0], self.tolerance)

    def write_3mf(self) -> Files:
        as_one = self.train.allowances.in_place
        for number, placed in enumerate(plates(self.train, self.made), 1):
            data = three_mf(self.train.name, placed, self.tolerance, as_one=as_one)
            yield f"plate_{number}.3mf" if number > 1 else "plate.3mf", data

    def write_glb(self) -> Files:
        yield "assembly.glb", meshes.glb(list(self.scene.matrices.items()), self.tolerance)

    def _outlines(self, suffix: str, draw: Callable[[list[outlines.Layer]], bytes]) -> Files:
        whole = []
        for part in self.made:
            if layers := list(outlines.layers(part)):
                yield f"outlines/{self.names[part.name]}.{suffix}", draw(layers)
                if (matrix := self.scene.matrices[part])[2, 2] > 1 - 1e-9:
                    whole += [outlines.moved(layer, matrix) for layer in layers]
        if whole:
            yield f"assembly.{suffix}", draw(whole)

    def write_dxf(self) -> Files:
        names = file_names(self.train.gears)
        return self._outlines("dxf", lambda layers: outlines.dxf(layers, names, self.tolerance))

    def write_svg(self) -> Files:
        return self._outlines("svg", lambda layers: outlines.svg(layers, self.tolerance))

    def write_pdf(self) -> Files:
        from epicycle.drawings import output  # its libraries are slow to import
        from epicycle.drawings.sheets import sheets

        for name, sheet in sheets(self.verdict.model, self.names):
            yield f"drawings/{name}.dxf", output.dxf(sheet)
            yield f"drawings/{name}.pdf", output.pdf(sheet)

    def write_png(self) -> Files:
        from epicycle.pictures.views import png

        yield "picture.png", png(self.verdict.model, "whole")
        if self.train.hardware:
            for view in ("section", "exploded"):
                yield f"{view}.png", png(self.verdict.model, view)

    def write_gif(self) -> Files:
        from epicycle.pictures.animation import gif

        yield "animation.gif", gif(self.verdict.model)

    def write_html(self) -> Files:
        yield "report.html", report_file(self.verdict)

    def write_toml(self) -> Files:
        """Yield the user's own parts and resolved.toml. If that is the input, and unchanged in
        meaning, it is kept."""
        keys, names = (
            dict(self.train.resolved_keys),
            file_names(p.name for p in self.train.own_parts),
        )
        for own in self.train.own_parts:
            part = next((part for part in self.scene.parts if part.own is own), None)
            if not part:  # others have replaced all of its copies
                continue
            ending, content = own.shape.file or (".step", _step_file(self.verdict.model, part))
            file = f"own/{names[own.name]}{ending}"
            yield file, content
            entry = {
                "file": file,
                "shaft": own.shaft,
                "material": own.material and own.material.name,
            }
            keys.setdefault("parts", {})[own.name] = {
                key: entry[key] for key in entry if entry[key]
            }
        path, data = self.folder / "resolved.toml", design_text(keys).encode()
        is_input = Consent(self.train.sources).is_input(path)
        if not (is_input and _mark(load_train(path, {})) == _mark(self.train)):
            yield path.name, data

    def write_csv(self) -> Files:
        text = io.StringIO()
        table = csv.writer(text)
        table.writerow(("item", "quantity", "source", "parts"))
        for row in bill_of_materials(self.verdict.model):
            table.writerow((_cell(row.item), row.quantity, row.source, _cell(", ".join(row.parts))))
        yield "bill_of_materials.csv", text.getvalue().encode("utf-8-sig")


def _cell(text: str) -> str:
    """Escape text that starts like a formula, which a spreadsheet would run."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@")) else text


def read_formats(formats: str | Iterable[str] | None, train: Train) -> list[str]:
    if formats is None:
        return default_formats(train)
    names = re.split(r"[,\s]+", formats.strip()) if isinstance(formats, str) else formats
    if names == ["all"]:
        return list(FORMATS)
    return list(dict.fromkeys(several(choice(FORMATS))(names, "formats")))


def _step_file(model: Model, part: Part | None = None) -> bytes:
    from .step import step_file  # OpenCascade takes a second to import

    return step_file(model, part)


_steps_made = count()


def _step_meanwhile(model: Model) -> AbstractContextManager[Callable[[], bytes]]:
    if next(_steps_made):  # from the second export on, import the kernel once for all
        import_module(".step", __package__)
    return in_second_process(partial(_step_file, model), may_spawn="OCP" not in sys.modules)


def export_train(
    model: Model,
    folder: Path,
    formats: str | Iterable[str] | None,
    *,
    force: bool = False,
    overwrite: bool = False,
    progress: Progress = silent,
) -> Written:
    """Check the train and write its files. STEP is made meanwhile, and waits for the verdict."""
    train = model.train
    chosen = sorted(read_formats(formats, train), key=lambda name: name == "step")
    with _step_meanwhile(model) if "step" in chosen else nullcontext(bytes) as step:
        verdict = check(model, progress)
        if not verdict.ok and not (force and verdict.has_shape):
            raise DesignError(errors(verdict))
        writers = _Writers(verdict, step, folder)

        def files() -> Files:
            for name in chosen:
                progress(f"Writing {name.upper()}")
                yield from getattr(writers, f"write_{name.replace('-', '_')}")()

        return write_export(folder, files(), _mark(train), Consent(train.sources, overwrite))
