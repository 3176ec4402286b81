"""STEP files. OpenCascade can hang or crash on a damaged one, so another process reads them."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.STEPConstruct import STEPConstruct_ExternRefs
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TColStd import TColStd_SequenceOfAsciiString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from epicycle.assemblies.graph.bad_input import InputError
from epicycle.second_process import end_after, in_second_process

from ..step_settings import own_settings
from .solids import UUID, Named

Made = TypeVar("Made")
Convert = Callable[[Iterable[Named]], Made]

PATIENCE = 60
"""The seconds allowed for a file, and as many again per MB. Ours take about 5 s per MB."""
_UNITS = {"centimetre": 10.0, "metre": 1000.0, "inch": 25.4, "foot": 304.8}


def _name(label: Any) -> str:
    """Return a label's name, or "" if it has none or a program made it up."""
    attribute = TDataStd_Name()
    if not label.IsAttribute(TDataStd_Name.GetID_s()):
        return ""
    label.FindAttribute(TDataStd_Name.GetID_s(), attribute)
    name = str(attribute.Get().ToExtString()).strip()
    is_made_up = name.startswith(("=>", "Open CASCADE", "NAUO")) or name in ("SOLID", "COMPOUND")
    return "" if is_made_up or name.isdigit() or UUID.fullmatch(name) else name


def _placed(label: Any, location: Any, name: str) -> Iterator[Named]:
    if not XCAFDoc_ShapeTool.IsAssembly_s(label):
        yield name, XCAFDoc_ShapeTool.GetShape_s(label).Moved(location)
        return
    components = TDF_LabelSequence()
    XCAFDoc_ShapeTool.GetComponents_s(label, components)
    for component in (components.Value(n) for n in range(1, components.Length() + 1)):
        XCAFDoc_ShapeTool.GetReferredShape_s(component, referred := TDF_Label())
        place = location.Multiplied(XCAFDoc_ShapeTool.GetLocation_s(component))
        yield from _placed(referred, place, _name(component) or _name(referred) or name)


def refuse_references(path: Path) -> None:
    """Raise InputError if the file refers to others, which reading would open wherever they lie."""
    with own_settings():
        reader = STEPControl_Reader()
        if reader.ReadFile(str(path)) != IFSelect_ReturnStatus.IFSelect_RetDone:
            return  # reading it says what is wrong
        references = STEPConstruct_ExternRefs(reader.WS())
        references.LoadExternRefs()
    if references.NbExternRefs():
        raise InputError(
            f"{path}: it refers to other files, which are not opened from here. Export the "
            "assembly as one file, or use epicycle inspect."
        )


def _unit(reader: Any) -> float:
    """Return the unit of length that the file states, in mm."""
    lengths = TColStd_SequenceOfAsciiString()
    others = (TColStd_SequenceOfAsciiString() for _ in ("angles", "solid angles"))
    reader.ChangeReader().FileUnits(lengths, *others)
    name = lengths.First().ToCString().lower() if lengths.Length() else ""
    return _UNITS.get(name, 1.0)


def _read(path: Path, name: str, convert: Convert[Made]) -> tuple[Made, float]:
    with path.open("rb") as file:
        if b"ISO-10303-21" not in file.read(1000):
            raise InputError("it is no STEP file.")
        file.seek(max(path.stat().st_size - 4000, 0))
        if b"END-ISO-10303-21" not in file.read():
            raise InputError("it is cut off: its last line is not END-ISO-10303-21.")
    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    reader = STEPCAFControl_Reader()
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    reader.SetColorMode(False)  # one bad color would end the reading
    with own_settings():
        is_read = reader.ReadFile(str(path)) == IFSelect_ReturnStatus.IFSelect_RetDone
        if not (is_read and reader.Transfer(document)):
            raise InputError("it is damaged, or holds no shapes.")
    roots = TDF_LabelSequence()
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    labels = (roots.Value(n) for n in range(1, roots.Length() + 1))
    placed = (each for label in labels for each in _placed(label, TopLoc_Location(), name))
    return convert(placed), _unit(reader)


def _read_or_fail(
    path: Path, name: str, convert: Convert[Made], seconds: float
) -> tuple[Made, float] | Exception:
    end_after(seconds)
    try:
        return _read(path, name, convert)
    except Exception as error:
        # In Python, OpenCascade's errors have no base class of their own.
        if type(error).__module__.startswith("OCP"):
            return InputError(f"it is damaged: OpenCascade says {error!r}.")
        return error


def read_step(path: Path, name: str, convert: Convert[Made]) -> tuple[Made, float]:
    """Return what `convert` makes of the file's shapes, and the unit that it states, mm."""
    seconds = PATIENCE * (1 + path.stat().st_size / 1e6)

    def refuse() -> NoReturn:
        raise InputError(
            f"OpenCascade crashed on it, or did not get through it in {seconds:.0f} s. It is most "
            "likely damaged: export it again, or as STL."
        )

    work = partial(_read_or_fail, path, name, convert, seconds)
    with in_second_process(work, may_spawn=True, if_lost=refuse) as result:
        found = result()
    if isinstance(found, Exception):
        raise found
    return found
