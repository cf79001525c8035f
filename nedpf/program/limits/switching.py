"""The rules on switching. Their rows are part of a committed unit, in `States`."""

from dataclasses import replace

from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Limit


class _Rule(Limit):
    ties_periods = True
    is_carried = True

    def add_rows(self, assembly: Assembly) -> None:
        pass


class MinimumUp(_Rule):
    name = "minimum up times"

    @staticmethod
    def applies(instance: Instance) -> bool:
        return bool(instance.rules and instance.rules.min_up_h.any())

    @staticmethod
    def without(instance: Instance) -> Instance:
        return replace(
            instance, rules=replace(instance.switching, min_up_h=0 * instance.switching.min_up_h)
        )

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return instance.switching.min_up_h


class MinimumDown(_Rule):
    name = "minimum down times"

    @staticmethod
    def applies(instance: Instance) -> bool:
        return bool(instance.rules and instance.rules.min_down_h.any())

    @staticmethod
    def without(instance: Instance) -> Instance:
        return replace(
            instance,
            rules=replace(instance.switching, min_down_h=0 * instance.switching.min_down_h),
        )

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return instance.switching.min_down_h


class MustRun(_Rule):
    name = "units that must run"

    @staticmethod
    def applies(instance: Instance) -> bool:
        case = instance.case
        return bool(instance.rules and (case.fleet.must_run & (case.curves.p_min > 0)).any())

    @staticmethod
    def without(instance: Instance) -> Instance:
        rules = replace(instance.switching, may_stop=instance.case.fleet.in_service)
        return replace(instance, rules=rules)

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return instance.case.fleet.must_run.astype(float)
