"""The Workplane methods. Their names leave cq_gears its `gear` and `addGear`."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from epicycle.assemblies.graph import Train

from . import api, keywords


def gear_train(
    workplane: Any,
    train: Train,
    angle: float | Mapping[str, float] = 0.0,
    *,
    combine: bool | str = False,
) -> Any:
    """Put the train's parts at each point of the stack, standing on the current plane."""
    return _placed(workplane, api.assembly(train, angle).toCompound(), combine)


def involute_gear(workplane: Any, *, combine: bool | str = True, **parameters: Any) -> Any:
    """Put a gear at each point of the stack. It takes the parameters of `epicycle.gear`."""
    return _placed(workplane, api.solid(keywords.gear(**parameters)), combine)


def _placed(workplane: Any, shape: Any, combine: bool | str) -> Any:
    # With nothing to join, fusing would only cost time.
    alone = (
        combine is True
        and workplane.size() <= 1
        and workplane._findType((sys.modules["cadquery"].Solid,)) is None
    )
    return workplane.eachpoint(shape.moved, True, combine=False if alone else combine, clean=False)


def _extend(cadquery: ModuleType) -> None:
    cadquery.Workplane.involuteGear = involute_gear
    cadquery.Workplane.gearTrain = gear_train


class _AfterCadQuery(MetaPathFinder):
    """Adds the methods once the user imports CadQuery, which is too slow to import unasked."""

    searching = False

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != "cadquery" or self.searching:
            return None
        self.searching = True
        try:
            spec = find_spec(name)
        finally:
            self.searching = False
        if spec and spec.loader:
            load = spec.loader.exec_module

            def load_and_extend(module: ModuleType) -> None:
                load(module)
                if module.__name__ == name:
                    _extend(module)

            spec.loader.exec_module = load_and_extend  # type: ignore[method-assign]
        return spec


def register() -> None:
    if "cadquery" in sys.modules:
        _extend(sys.modules["cadquery"])
    else:
        sys.meta_path.insert(0, _AfterCadQuery())
