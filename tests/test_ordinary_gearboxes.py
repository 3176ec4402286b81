"""Gearboxes as people ask for them are accepted, balance, and get a datasheet."""

import pytest
from helpers import codes, judge, seeds
from ordinary import ordinary_design

import epicycle as ep
from epicycle.assemblies.analysis.balance.material_map import MaterialMap
from epicycle.assemblies.analysis.balance.operation import Operation
from epicycle.assemblies.model import model_of

RATED = 64
"""The number of designs that are also analyzed."""


@pytest.mark.parametrize("seed", seeds(4, 200))
def test_ordinary_designs_pass_or_are_refused_for_their_own_teeth(seed):
    kind, keys = ordinary_design(seed)
    verdict = (ep.check if seed < RATED else judge)(train := getattr(ep, kind)(**keys))
    if seed < RATED:
        assert_that_it_balances(train, kind, keys)
    if verdict.ok:
        assert not codes(verdict, "warning") & {"overhang", "no_housing", "torque_path"}
        return
    bare = judge(getattr(ep, kind)(**keys | {"hardware": False}))
    assert codes(verdict) <= codes(bare) - {"assembly"}, verdict


def assert_that_it_balances(train, kind, keys):
    operation = Operation(MaterialMap(model_of(train)), train.states[0])
    for shaft, reactions in operation.loads.reactions.items():
        loads = operation.loads.on[shaft]
        assert sum(each.force for each in reactions) == pytest.approx(
            sum(each.force for each in loads), abs=1e-6
        )
        moment = sum(each.force * each.height for each in reactions)
        assert moment == pytest.approx(sum(load.moment(0) for load in loads), abs=1e-5)
    analysis = ep.analyze(train)
    sheet, state = analysis.datasheet, analysis.states["default"]
    if train.carriers:
        assert sum(state.torques_with_losses.values()) == pytest.approx(0, abs=1e-7)
    bare = ep.analyze(
        getattr(ep, kind)(**keys | {"hardware": None, "material": train.duty.housing_material.name})
    ).states["default"]
    assert sheet.efficiency_range[0] < sheet.efficiency < sheet.efficiency_range[1]
    assert 0 < sheet.efficiency < bare.efficiency
    assert 0 < sheet.torque <= sheet.peak_torque
    assert sheet.torque == min(limit.torque for limit in sheet.limits)
    assert sheet.torque / sheet.input_torque == pytest.approx(abs(state.ratio) * sheet.efficiency)
    assert min(sheet.lost_motion, sheet.stiffness, sheet.mass, sheet.inertia, sheet.length) > 0
