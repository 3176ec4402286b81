"""Writing an export into a folder, and single files, under the rule of `ownership`."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from epicycle.assemblies.graph.bad_input import InputError

from .ownership import Consent, checksum, is_ours
from .swap import Swap, is_inside, swapping

MANIFEST = ".epicycle.json"
"""The name of the file that lists what was exported into its folder."""


class ManifestEntry(NamedTuple):
    checksum: str
    design: str | None
    """The mark of the design that it belongs to, if that is known."""


class Written(NamedTuple):
    files: list[Path]
    removed: list[Path]
    """The files of another design that were in the folder."""


def _read_manifest(folder: Path) -> dict[str, ManifestEntry]:
    """Return the manifest's entries; none if it is damaged, so all files count as the user's."""
    try:
        lists = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        return {
            name: ManifestEntry(str(content), lists.get("designs", {}).get(name))
            for name, content in lists["files"].items()
            if ".." not in Path(name).parts and not Path(name).anchor
            if is_inside(folder / name, folder)
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _manifest(entries: Mapping[str, ManifestEntry]) -> bytes:
    names = sorted(entries)
    lists = {
        "files": {name: entries[name].checksum for name in names},
        "designs": {name: entries[name].design for name in names},
    }
    return json.dumps(lists, indent=1).encode()


def _write(
    swap: Swap, files: Iterable[tuple[str, bytes]], design: str | None, consent: Consent
) -> Written:
    """Write the files, and remove ours of any other design. If `design` is None, remove none."""
    folder, new = swap.folder, dict[str, ManifestEntry]()
    for name, data in files:
        if not is_inside(folder / name, folder):
            raise InputError(f"out: {folder / name} lies behind a link that leads out.", "out")
        swap.stage(name, data)
        new[name] = ManifestEntry(checksum(data), design)
    earlier = _read_manifest(folder)
    known = {folder / name: entry.checksum for name, entry in earlier.items()}
    wanted = consent.to_write({folder / name: new[name].checksum for name in sorted(new)}, known)
    others = {name: entry for name, entry in earlier.items() if name not in new}
    stale = [
        name
        for name, entry in others.items()
        if design not in (None, entry.design)
        if is_ours(folder / name, known) and not consent.is_input(folder / name)
    ]
    kept = {name: others[name] for name in others.keys() - stale if (folder / name).exists()}
    swap.stage(MANIFEST, manifest := _manifest(kept | new))
    incoming = {name: entry.checksum for name, entry in new.items() if folder / name in wanted}
    swap.exchange(incoming | {MANIFEST: checksum(manifest)}, stale)
    return Written([folder / name for name in sorted(new)], [folder / name for name in stale])


def write_export(
    folder: Path, files: Iterable[tuple[str, bytes]], design: str, consent: Consent
) -> Written:
    """Write all of these files or none, and remove ours that belong to another `design`."""
    with swapping(folder) as swap:
        return _write(swap, files, design, consent)


def write_refusal(folder: Path, page: bytes, consent: Consent) -> Written:
    """Write a refused design's report. An earlier export keeps the report that goes with its
    parts."""
    if not (folder / MANIFEST).exists():
        write_files({folder / "report.html": page}, consent)
        return Written([folder / "report.html"], [])
    with swapping(folder) as swap:
        return _write(swap, [("refused.html", page)], None, consent)


def _target(path: Path) -> Path:
    """Return the file behind a link, so that writing leaves the link in place."""
    return path.resolve() if path.is_symlink() else path


def check_writable(files: Mapping[Path, bytes], consent: Consent) -> None:
    """Raise InputError unless all of these single files may be written."""
    consent.to_write({_target(path): checksum(data) for path, data in files.items()}, {})


def write_files(files: Mapping[Path, bytes], consent: Consent) -> None:
    """Write single files, once all of them are found to be allowed. An earlier file stays whole
    if writing fails."""
    check_writable(files, consent)
    for path, data in files.items():
        with swapping((target := _target(path)).parent) as swap:
            if consent.to_write({target: checksum(data)}, {}):
                swap.stage(target.name, data)
                swap.replace(target.name)
