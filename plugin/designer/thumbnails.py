"""Small pictures of designs, to pick from or to compare."""

import base64
from collections.abc import Iterator, Sequence

from epicycle.assemblies.model import Model
from epicycle.assemblies.parts.part import PartKind
from epicycle.pictures.views import as_png, at_one_scale


def _without_motor(model: Model) -> Model:
    return model.with_parts(tuple(p for p in model.parts if p.kind is not PartKind.MOTOR))


def thumbnails(models: Sequence[Model], size: int) -> Iterator[str]:
    """Yield a PNG in base 64 of each model, at one scale and, like its size, without a motor."""
    for image in at_one_scale(list(map(_without_motor, models)), size):
        yield base64.b64encode(as_png(image)).decode()
