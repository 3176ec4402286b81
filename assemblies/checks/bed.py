"""Whether each part fits the printer."""

from collections.abc import Iterator

import numpy as np

from ..graph.findings import Code, Finding, figures, listed, warning
from ..model import Model
from ..parts.plates import pieces


def bed_findings(model: Model) -> Iterator[Finding]:
    bed = model.train.allowances.bed
    if large := [piece for piece in pieces(model.train, model.parts) if not piece.fits(bed)]:
        names, size = tuple(piece.name for piece in large), np.max([p.size for p in large], axis=0)
        width, depth = (figures(side, room, 1)[0] for side, room in zip(size, bed, strict=True))
        worst = int(np.argmax(size / bed))
        bed_size = f"{bed[0]:g} x {bed[1]:g}"
        message = f"{listed(names)}: up to {width} x {depth} mm, on a bed of {bed_size} mm."
        yield warning(Code.OFF_BED, message, *names, value=size[worst], limit=bed[worst])
