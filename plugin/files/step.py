"""The STEP assembly, with names, colors and one solid for parts that are alike."""

import errno
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

from epicycle.assemblies.graph import Train
from epicycle.assemblies.hardware.inventory import parts
from epicycle.solids.assembly import build_assembly

from .step_settings import own_settings

_INDENT = re.compile(rb"\r?\n +")
_EXCESS_DECIMALS = re.compile(rb"(\.\d{8})\d+(?=[,)])")
_POINT = re.compile(rb"(#\d+)=CARTESIAN_POINT\x00([^;]*);\s*")
_REFERENCE = re.compile(rb"(#\d+)")
_STAND_IN = re.compile(rb"'name (\d+)'")
_OCCURRENCE = re.compile(rb"(NEXT_ASSEMBLY_USAGE_OCCURRENCE\(\s*')\d+")


def write_step(train: Train, path: Path) -> None:
    """CadQuery's own export is not used: it fails silently, and needs every tooth copied."""
    with own_settings():
        document, names = _document(train)
        writer = STEPCAFControl_Writer()
        done = writer.Transfer(document) and (
            writer.Write(str(path)) == IFSelect_ReturnStatus.IFSelect_RetDone
        )
        del writer, document  # they are many times the size of the file
    text = path.read_bytes() if done else b""
    if b"END-ISO-10303-21" not in text[-32:]:
        raise OSError(errno.ENOSPC, "the STEP file could not be written whole; is the disk full?")
    numbers = count(1)  # the writer would count on from the last file of this process
    text = _OCCURRENCE.sub(lambda found: found[1] + b"%d" % next(numbers), _compact(text))
    path.write_bytes(_STAND_IN.sub(lambda found: _quoted(names[int(found[1])]), text))


def _document(train: Train) -> tuple[Any, list[str]]:
    """Its names are numbered stand-ins: the writer would put out raw UTF-8, and break lines
    within it."""
    assembly, names = build_assembly(train, own_faces=False), list[str]()

    def name(label: object, text: str) -> None:
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(f"name {len(names)}"))
        names.append(text)

    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    shapes, colors = (
        XCAFDoc_DocumentTool.ShapeTool_s(document.Main()),
        XCAFDoc_DocumentTool.ColorTool_s(document.Main()),
    )
    top, labels = shapes.NewShape(), {}
    name(top, assembly.name)
    for part, child in zip(parts(train), assembly.children, strict=True):
        if id(child.obj) not in labels:
            labels[id(child.obj)] = label = shapes.AddShape(child.obj.wrapped, False)
            shared = sum(other.obj is child.obj for other in assembly.children) > 1
            name(label, part.group.replace("/", "-") if shared else child.name)
            colors.SetColor(label, child.color.wrapped, XCAFDoc_ColorType.XCAFDoc_ColorSurf)
        name(shapes.AddComponent(top, labels[id(child.obj)], child.loc.wrapped), child.name)
    shapes.UpdateAssemblies()
    return document, names


def _quoted(name: str) -> bytes:
    """As a string of ISO 10303-21, which holds only printable ASCII."""

    def escaped(run: re.Match[str]) -> str:
        size, encoding = (4, "utf-32-be") if ord(run[0][0]) > 0xFFFF else (2, "utf-16-be")
        return f"\\X{size}\\{run[0].encode(encoding).hex().upper()}\\X0\\"

    # OpenCascade's reader takes an apostrophe before a comma or a bracket for the string's end.
    special = r"[\x7f-\uffff]+|[\U00010000-\U0010ffff]+|'(?= *[,)])"
    text = re.sub(special, escaped, name.replace("\\", "\\\\"))
    return b"'%b'" % text.replace("'", "''").encode()


def _chunks(text: bytes) -> Iterator[bytes]:
    """Runs of whole entities. A regular expression over a large file at once takes many times its
    size."""
    start = 0
    while start < len(text):
        end = text.find(b";", start + 200_000) + 1 or len(text)
        yield text[start:end]
        start = end


def _compact(text: bytes) -> bytes:
    """The file without indentation, decimals past the eighth and repeated points: a third less."""
    first: dict[bytes, bytes] = {}
    same: dict[bytes, bytes] = {}

    def once(point: re.Match[bytes]) -> bytes:
        same[point[1]] = first.setdefault(point[2], point[1])
        return point[0] if same[point[1]] == point[1] else b""

    def trimmed(piece: bytes) -> bytes:
        piece = _INDENT.sub(b"", piece).replace(b" = ", b"=")
        return _POINT.sub(once, _EXCESS_DECIMALS.sub(rb"\1", piece))

    def renumbered(piece: bytes) -> bytes:
        return b"".join([same.get(token, token) for token in _REFERENCE.split(piece)])

    # Between quotes is text, which stays as it is. The many empty names are set aside.
    pieces = text.replace(b"('',", b"\0").split(b"'")
    for step in (trimmed, renumbered):
        pieces[::2] = (b"".join(map(step, _chunks(piece))) for piece in pieces[::2])
    return b"'".join(pieces).replace(b"\0", b"('',")
