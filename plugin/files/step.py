"""The STEP assembly, with names, colors and one solid for parts that are alike."""

import errno
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from typing import Any

from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_GTool, Interface_Protocol
from OCP.Quantity import Quantity_Color, Quantity_TOC_sRGB
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorType, XCAFDoc_DocumentTool

from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.part import Part
from epicycle.solids.bodies import components, solid_of

from .step_settings import own_settings

_CHUNK = 200_000
"""The bytes of STEP text that are processed at a time."""
_INDENT = re.compile(rb"\n +")
"""Matches a line break and its indentation. Allowing for a CR would be several times slower."""
_EXCESS_DECIMALS = re.compile(rb"(\.\d{8})\d+(?=[,)])")
_POINT = re.compile(rb"(#\d+)=CARTESIAN_POINT\x00([^;]*);\s*")
_REFERENCE = re.compile(rb"(#\d+)")
_PLACEHOLDER = re.compile(rb"'name (\d+)'")
_OCCURRENCE = re.compile(rb"(NEXT_ASSEMBLY_USAGE_OCCURRENCE\(\s*')\d+")


def step_file(model: Model, part: Part | None = None) -> bytes:
    """Return the STEP assembly, or one `part` as it lies about its own axis. CadQuery's export
    fails silently, and needs every tooth copied."""
    # In memory, since a stream that fails, as on a full disk, makes the kernel abort.
    with own_settings(), io.BytesIO() as stream:
        document, names = _document(model, part)
        writer = _writer()
        is_written = writer.Transfer(document) and (
            writer.WriteStream(stream) == IFSelect_ReturnStatus.IFSelect_RetDone
        )
        del writer, document  # they are many times the size of the file
        stream.seek(0)
        chunks = _compact(_chunks(stream))
    if not is_written or b"END-ISO-10303-21" not in chunks[-1][-32:]:
        raise OSError(errno.ENOMEM, "the STEP file could not be made whole")
    numbers = count(1)  # the writer would count on from the last file of this process
    for index, chunk in enumerate(chunks):
        chunk = _OCCURRENCE.sub(lambda found: found[1] + b"%d" % next(numbers), chunk)
        chunks[index] = _PLACEHOLDER.sub(lambda found: _quoted(names[int(found[1])]), chunk)
    return b"".join(chunks)


def _writer() -> Any:
    """Return a writer that does not audit its own entities. Nothing reads that audit, and it looks
    through a face's whole outline for each edge, so its time grows as the square of the teeth.
    A session without a protocol skips it; the model keeps one, by which it is written."""
    writer, active = STEPCAFControl_Writer(), Interface_Protocol.Active_s()
    session = writer.ChangeWriter().WS()
    writer.ChangeWriter().Model().SetGTool(Interface_GTool(session.Protocol()))
    session.SetProtocol(None)
    Interface_Protocol.SetActive_s(active)  # the line above has cleared it for the whole process
    return writer


def _document(model: Model, part: Part | None) -> tuple[Any, list[str]]:
    """Return the XCAF document and the real names. It holds numbered placeholders for them, since
    the writer would put out raw UTF-8, and break lines within it."""
    names: list[str] = []

    def name(label: object, text: str) -> None:
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(f"name {len(names)}"))
        names.append(text)

    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    shapes = XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    colors = XCAFDoc_DocumentTool.ColorTool_s(document.Main())
    if part:
        name(shapes.AddShape(solid_of(model.train, part), False), part.name.replace("/", "-"))
        return document, names
    title, placed = components(model)
    top, labels = shapes.NewShape(), {}
    name(top, title)
    copies = Counter(each.part.body for each in placed)
    for each in placed:
        if (body := each.part.body) not in labels:
            labels[body] = label = shapes.AddShape(solid_of(model.train, each.part), False)
            name(label, each.part.group.replace("/", "-") if copies[body] > 1 else each.name)
            color = Quantity_Color(*each.color, Quantity_TOC_sRGB)
            colors.SetColor(label, color, XCAFDoc_ColorType.XCAFDoc_ColorSurf)
        name(shapes.AddComponent(top, labels[body], each.location), each.name)
    shapes.UpdateAssemblies()
    return document, names


def _quoted(name: str) -> bytes:
    """Return a name as a string of ISO 10303-21, which holds only printable ASCII."""

    def escaped(run: re.Match[str]) -> str:
        size, encoding = (4, "utf-32-be") if ord(run[0][0]) > 0xFFFF else (2, "utf-16-be")
        return f"\\X{size}\\{run[0].encode(encoding).hex().upper()}\\X0\\"

    # OpenCascade's reader takes an apostrophe before a comma or a bracket for the string's end.
    special = r"[\x7f-\uffff]+|[\U00010000-\U0010ffff]+|'(?= *[,)])"
    text = re.sub(special, escaped, name.replace("\\", "\\\\"))
    return b"'%b'" % text.replace("'", "''").encode()


def _chunks(stream: io.BytesIO) -> Iterator[bytes]:
    """Yield runs of whole entities. A regular expression over a whole file takes many times its
    size in memory."""
    while chunk := stream.read(_CHUNK):
        lines = [chunk]
        while not lines[-1].endswith(b";\n") and (line := stream.readline()):
            lines.append(line)
        yield b"".join(lines)


def _outside_quotes(change: Callable[[bytes], bytes], text: bytes) -> bytes:
    """Apply `change` to all but quoted strings. The many empty names are masked as NUL."""
    pieces = text.replace(b"('',", b"\0").split(b"'")
    pieces[::2] = map(change, pieces[::2])
    return b"'".join(pieces).replace(b"\0", b"('',")


def _compact(chunks: Iterable[bytes]) -> list[bytes]:
    """Drop indentation, decimals past the eighth and repeated points, which saves a third."""
    first: dict[bytes, bytes] = {}
    same: dict[bytes, bytes] = {}

    def once(point: re.Match[bytes]) -> bytes:
        if (known := first.setdefault(point[2], point[1])) == point[1]:
            return point[0]
        same[point[1]] = known
        return b""

    def trimmed(piece: bytes) -> bytes:
        piece = _INDENT.sub(b"", piece.replace(b"\r\n ", b"\n ")).replace(b" = ", b"=")
        # Splitting keeps the group, and is several times as quick as substituting it.
        return _POINT.sub(once, b"".join(_EXCESS_DECIMALS.split(piece)))

    def renumbered(piece: bytes) -> bytes:
        tokens = _REFERENCE.split(piece)
        return b"".join(map(same.get, tokens, tokens))

    done = [_outside_quotes(trimmed, chunk) for chunk in chunks]
    for index, chunk in enumerate(done):  # a point may be used before it is given
        done[index] = _outside_quotes(renumbered, chunk)
    return done
