"""The commands. Exit status: 0 done, 1 the design fails, 2 bad input."""

import json
import shlex
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from epicycle.assemblies.designs.readers import several
from epicycle.assemblies.designs.tables.gears import teeth_count
from epicycle.assemblies.graph import Train
from epicycle.assemblies.graph.bad_input import InputError
from epicycle.assemblies.graph.findings import DesignError
from epicycle.assemblies.inspection.naming.given import InspectionRequest
from epicycle.assemblies.model import Model, model_of
from epicycle.assemblies.search.request.query import MOST_RESULTS, Query
from epicycle.files.design import design_text, load_train
from epicycle.files.folder import Written, check_writable, write_files, write_refusal
from epicycle.files.formats import FORMATS
from epicycle.files.ownership import Consent
from epicycle.files.swap import StrandedError
from epicycle.reports import tables
from epicycle.reports.data import check_data, plain
from epicycle.version import VERSION

from . import process, terminal
from .options import MAIN, BriefOption, Command, Flag, design_flags, given_keys, hardware_flags
from .verdicts import show_verdict

if TYPE_CHECKING:
    from epicycle.assemblies.checks.verdict import Verdict

DONE, FAILS, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_path = click.Path(path_type=Path)
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON, and nothing else.")
_all_notes = click.option("--all-notes", is_flag=True, help="Print the routine notes in full.")
_overwrite = click.option(
    "--overwrite", is_flag=True, help="Also replace files that you made, saved or changed."
)


def _print_json(data: Any) -> None:
    click.echo(json.dumps(plain(data), indent=2, allow_nan=False))


def _train(file: str | None, flags: dict[str, Any]) -> Train:
    keys = given_keys(flags)
    if file is None and not keys:
        raise InputError(
            "Give a design file, or tooth counts such as --sun 18 --planet 18. See --help."
        )
    return load_train(Path(file) if file else None, keys)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION)
def epicycle() -> None:
    """Gear trains that go together and turn.

    \b
      epicycle design
      epicycle build --sun 20 --planet 22 --planets 3 --module 1 --width 10 --out out
      epicycle analyze --sun 16 --ring 48
      epicycle search --ratio 7 --max-diameter 90
      epicycle inspect downloaded.stl

    Exit status: 0 done, 1 the design fails, 2 bad input.
    """


epicycle.command_class = Command


class _Built(NamedTuple):
    verdict: "Verdict"
    written: Written
    is_refused: bool


def _build(
    model: Model, out: Path, formats: str | None = None, *, force: bool = False, overwrite: bool
) -> _Built:
    from epicycle.assemblies.remedies.trials import check as check_train
    from epicycle.files.export import export_train, read_formats, report_file

    with terminal.progress() as progress:
        with suppress(DesignError):
            written = export_train(
                model, out, formats, force=force, overwrite=overwrite, progress=progress
            )
            return _Built(check_train(model), written, is_refused=False)
        verdict, written = check_train(model), Written([], [])
        if "html" in read_formats(formats, model.train):
            written = write_refusal(
                out, report_file(verdict), Consent(model.train.sources, overwrite)
            )
        return _Built(verdict, written, is_refused=True)


def _paths(written: Written) -> dict[str, list[str]]:
    return {name: list(map(str, paths)) for name, paths in written._asdict().items()}


def _show_built(built: _Built, out: Path, *, all_notes: bool = False) -> None:
    show_verdict(built.verdict, all_notes=all_notes)
    files, removed = built.written
    if built.is_refused:
        terminal.say("\nNo parts were written." + "".join(f" See {path}" for path in files))
    else:
        names = dict.fromkeys(path.relative_to(out).parts[0] for path in files)
        terminal.say(f"\nWrote {', '.join(names) or 'nothing new'} in {out}")
    if removed:
        stale = ", ".join(path.relative_to(out).as_posix() for path in removed)
        terminal.say(f"Removed the files of another design: {stale}")


@epicycle.command(
    params=design_flags(), common=("kind", MAIN, "motor", "out", "formats", "as_json")
)
@click.option("--out", type=_path, required=True, metavar="DIR", help="The folder to write into.")
@click.option(
    "--formats",
    cls=BriefOption,
    brief="step, stl, 3mf, dxf, png and more; or all",
    metavar="LIST",
    help=(
        f"Any of {', '.join(FORMATS)}; or all. Default: step, stl, html, toml, and for printing "
        "3mf and csv."
    ),
)
@click.option("--force", is_flag=True, help="Write a design that fails, if it has a shape.")
@_overwrite
@_all_notes
@_json
def build(
    file: str | None,
    out: Path,
    formats: str | None,
    force: bool,
    overwrite: bool,
    all_notes: bool,
    as_json: bool,
    **flags: Any,
) -> int:
    """Check a design, then write its parts. Flags override the design FILE."""
    built = _build(model_of(_train(file, flags)), out, formats, force=force, overwrite=overwrite)
    if as_json:
        _print_json(check_data(built.verdict) | _paths(built.written))
    else:
        _show_built(built, out, all_notes=all_notes)
    return FAILS if built.is_refused else DONE


@epicycle.command(params=design_flags(), common=("kind", MAIN, "motor", "report", "as_json"))
@click.option("--report", type=_path, metavar="FILE", help="Also write the HTML report.")
@click.option("--contact", is_flag=True, help="Plot the teeth's loaded contact in that report.")
@_overwrite
@_all_notes
@_json
def check(
    file: str | None,
    report: Path | None,
    contact: bool,
    overwrite: bool,
    all_notes: bool,
    as_json: bool,
    **flags: Any,
) -> int:
    """Tell whether a design goes together and turns, with measured gaps."""
    if contact and not report:
        raise InputError("--contact needs --report here. analyze --contact prints it.", "contact")
    train = _train(file, flags)
    from epicycle.assemblies.remedies.trials import check as check_train

    with terminal.progress() as progress:
        verdict = check_train(model_of(train), progress)
        if report:
            from epicycle.files.export import report_file

            write_files(
                {report: report_file(verdict, contact=contact)}, Consent(train.sources, overwrite)
            )
    if as_json:
        _print_json(check_data(verdict))
    else:
        show_verdict(verdict, all_notes=all_notes)
    return DONE if verdict.ok else FAILS


@epicycle.command(
    params=design_flags(without=("Shaft features", "Printing", "Hardware")),
    common=("kind", MAIN, "speed", "torque", "state", "as_json"),
)
@click.option("--state", metavar="NAME", help="Only this state of a gearbox, in full.")
@click.option(
    "--show-working", is_flag=True, help="Also give the equations and the table of turns."
)
@click.option("--contact", is_flag=True, help="Also solve the contact of the teeth under load.")
@_json
def analyze(
    file: str | None,
    state: str | None,
    show_working: bool,
    contact: bool,
    as_json: bool,
    **flags: Any,
) -> int:
    """Give the datasheet, with speeds, loads and strength. Tooth counts are enough."""
    train = _train(file, flags)
    from epicycle.assemblies.judgment import analysis_of

    with terminal.progress() as progress:
        analysis = analysis_of(
            model_of(train),
            show_working=show_working,
            contact=contact,
            only=state,
            progress=progress,
        )
    if as_json:
        _print_json({"ok": analysis.ok} | plain(analysis))
    else:
        terminal.show_analysis(
            train,
            analysis,
            analysis.states if len(analysis.states) == 1 or show_working or contact else (),
        )
    return DONE if analysis.ok else FAILS


@epicycle.command(
    params=[
        *(Flag(name, entry, entry.section) for name, entry in Query.parameters().items()),
        *hardware_flags(),
    ],
    common=(*Query.main, "motor", "kind", "module", "material", "pick", "save", "out", "as_json"),
)
@click.option(
    "--pick",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="The result to save or build. Default: the first.",
)
@click.option("--save", type=_path, metavar="FILE", help="Write its design file.")
@click.option("--out", type=_path, metavar="DIR", help="Build it into this folder.")
@_overwrite
@_json
def search(
    pick: int, save: Path | None, out: Path | None, overwrite: bool, as_json: bool, **flags: Any
) -> int:
    """List ranked designs for a ratio, or for a motor and a load. Each is checked, and builds."""
    if save and out and save.resolve() == (out / "resolved.toml").resolve():
        raise InputError(f"save: the build writes {save} itself. Save under another name.", "save")
    query = Query.read(given_keys(flags))
    from epicycle.assemblies.search.results import search as run_search

    with terminal.progress() as progress:
        found = run_search(
            replace(query, count=max(query.list_length, min(pick, MOST_RESULTS))), progress
        )
    if not as_json:
        terminal.show_search(found, has_error=bool(query.aimed))
    if found.results and pick > len(found.results):
        raise InputError(f"pick: there are only {len(found.results)} results.", "pick")
    is_refused, consent = not found, Consent(overwrite=overwrite)
    designs = {save: design_text(found.results[pick - 1].design).encode()} if found and save else {}
    check_writable(designs, consent)
    if found and out:
        built = _build(Model(found.results[pick - 1].train()), out, overwrite=overwrite)
        is_refused = built.is_refused
        if not as_json:
            terminal.say()
            _show_built(built, out)
    write_files(designs, consent)
    if as_json:
        _print_json(found)
    elif designs:
        terminal.say(f"\nSaved result {pick} as {save}")
    return FAILS if is_refused else DONE


@epicycle.command(
    params=[
        Flag(name, entry, entry.section) for name, entry in InspectionRequest.parameters().items()
    ],
    common=(
        *InspectionRequest.main,
        "span",
        "span_teeth",
        "width",
        "bore",
        "save",
        "report",
        "as_json",
    ),
)
@click.argument("files", nargs=-1, type=click.Path(path_type=str), metavar="[FILE]...")
@click.option("--save", type=_path, metavar="FILE", help="Write a design file that rebuilds it.")
@click.option(
    "--pick", type=click.IntRange(1), metavar="N", help="Save only this gear. Default: the set."
)
@click.option("--report", type=_path, metavar="FILE", help="Also write an HTML report.")
@_overwrite
@_json
def inspect(
    files: Sequence[str],
    save: Path | None,
    pick: int | None,
    report: Path | None,
    overwrite: bool,
    as_json: bool,
    **flags: Any,
) -> int:
    """Measure gears made elsewhere, and roll them as placed.

    FILE is STL, 3MF, OBJ, STEP or DXF. Or give --teeth and --tip-diameter from calipers.
    """
    from epicycle.files.inspecting import AS_MEASURED, inspect_any, inspection_report, saved_design

    if save and report and save.resolve() == report.resolve():
        raise InputError(f"save and report need a file each, and both are {save}.", "save")
    if pick and not save:
        raise InputError("pick chooses the gear to save, so give save too.", "pick")
    with terminal.progress() as progress:
        found = inspect_any(files, given_keys(flags), progress)
        outputs = {report: inspection_report(found)} if report else {}
    if not as_json:
        terminal.show_inspection(found)
    outputs |= {save: saved_design(found, pick).encode()} if save else {}
    write_files(outputs, Consent(found.sources, overwrite))
    if save and not as_json:
        terminal.say(f"\nSaved {save}. Go on with: epicycle check {shlex.quote(save.as_posix())}")
        terminal.say("\n".join(AS_MEASURED), "dim")
    if as_json:
        _print_json({"ok": found.ok} | plain(found))
    return DONE if found.ok else FAILS


@epicycle.command()
@click.argument("file", required=False, type=_path)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Listen on this port; 0 takes any. Default: 8742, or any if that is taken.",
)
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
def design(file: Path | None, port: int | None, no_browser: bool) -> int:
    """Open the designer page, which answers as you type.

    It follows edits to the design FILE, and saves to it only when you ask.
    """
    from epicycle.designer.browser import opened
    from epicycle.designer.server import serve

    def ready(address: str) -> None:
        terminal.say(f"The designer is at {address}\nPress Ctrl+C to stop it.")
        if not no_browser:
            stack.enter_context(opened(address, is_secret=bool(file)))

    try:
        with ExitStack() as stack:
            serve(file, port, ready)
    except KeyboardInterrupt as stop:
        return stop.status if isinstance(stop, process.Terminated) else DONE
    return DONE


@epicycle.command()
@click.option("--sun", required=True, metavar="A,B", help="Teeth of the two suns.")
@click.option("--planet", required=True, metavar="A,B", help="Teeth of the two planets.")
@_json
def couplings(sun: str, planet: str, as_json: bool) -> int:
    """List the 204 ratios of the 14 ways to couple two sets."""
    from epicycle.assemblies.search.enumeration.couplings import couplings as all_couplings

    suns, planets = (
        several(teeth_count, 2, 2)(value, label)
        for value, label in ((sun, "sun"), (planet, "planet"))
    )
    first, second = (
        (own, rolling, own + 2 * rolling) for own, rolling in zip(suns, planets, strict=True)
    )
    rows: list[tuple[str, str, str, str, Fraction | None]] = [
        (str(way), *row) for way in all_couplings() for row in way.ratios(first, second)
    ]
    if as_json:
        keys = ("coupling", "input", "output", "hold", "ratio", "ratio_exact")
        values = ((*row[:4], None if row[4] is None else float(row[4]), row[4]) for row in rows)
        _print_json({"ratios": [dict(zip(keys, each, strict=True)) for each in values]})
    else:
        heads = ["Coupling", "Input", "Output", "Held", "Ratio"]
        cells = [[*row[:4], tables.ratio_text(row[4]) or "none"] for row in rows]
        terminal.show_table(tables.TextTable("Coupled sets", heads, cells))
    return DONE


@epicycle.command()
@click.option(
    "--out",
    type=_path,
    default="coupon.stl",
    metavar="FILE",
    help="The STL file to write. Default: coupon.stl.",
)
@_overwrite
def coupon(out: Path, overwrite: bool) -> int:
    """Write a small test print that shows what gaps your printer needs."""
    from epicycle.assemblies.hardware.coupon import ROD, coupon_parts
    from epicycle.files.meshes import stl

    data = stl([(part, part.location) for part in coupon_parts()], 0.005)
    write_files({out: data}, Consent(overwrite=overwrite))
    terminal.say(
        f"Wrote {out}. Its numbers are hundredths of a mm.\n"
        f"hole_allowance is the smallest hole that a {ROD:g} mm rod can be pressed into.\n"
        "backlash is the smallest gap whose peg pushes out. To print in place, so is least_gap."
    )
    return DONE


def run(arguments: Sequence[str]) -> int:
    """Run a command, and turn whatever goes wrong into one line and a status."""
    try:
        return int(epicycle.main(list(arguments), "epicycle", standalone_mode=False) or 0)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return BAD_INPUT
    except click.ClickException as error:
        message = error.format_message()
    except (InputError, StrandedError) as error:
        message = str(error)
    except OSError as error:
        message = (
            f"cannot write {error.filename or 'the output'}: {error.strerror or error}. No file "
            "was lost."
        )
    except (click.Abort, KeyboardInterrupt) as stop:
        click.echo("Interrupted. No file was lost.", err=True)
        cause = stop.__cause__ or stop
        return cause.status if isinstance(cause, process.Terminated) else INTERRUPTED
    click.echo(f"error: {message}", err=True)
    if "--json" in arguments:
        _print_json({"ok": False, "error": message})
    return BAD_INPUT
