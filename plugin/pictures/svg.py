"""Building SVG as a tree, so that every name in it is escaped."""

from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from epicycle.profiles.involute import Array


def element(
    tag: str, parent: Element | None = None, text: str | None = None, **attributes: Any
) -> Element:
    """Make an element. Underscores in attribute names become hyphens; a last one is dropped."""
    made = Element(tag) if parent is None else SubElement(parent, tag)
    made.text = text
    for key, value in attributes.items():
        spelled = f"{value:.6g}" if isinstance(value, float) else str(value)
        made.set(key.rstrip("_").replace("_", "-"), spelled)
    if tag == "svg":
        made.set("xmlns", "http://www.w3.org/2000/svg")
    return made


def path_data(loops: Iterable[Array], decimals: int = 3) -> str:
    return "".join(
        "M" + " ".join(map(str, loop.round(decimals).ravel().tolist())) + "Z" for loop in loops
    )


def serialized(root: Element) -> str:
    return tostring(root, encoding="unicode")
