"""What the units do not balance is taken up at a price: as lost load, or by a market."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Limit, no_unit_data

SHED = "shed"


class LostLoad(Limit):
    """At each bus, `unserved_mw` = what comes in − what goes out.

    That no more is shed than the load is a row, so that the next MW of load can raise it too.
    """

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.case.lost_load is not None or instance.profile.market_price is not None

    @staticmethod
    def without(instance: Instance) -> Instance:
        return instance  # It is a relaxation itself.

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)

    def add_rows(self, assembly: Assembly) -> None:
        unserved = self.instance.unserved
        assert unserved
        builder = assembly.builder
        served = self.instance.served[:, None]
        is_open = served & (unserved.most_in_mw > 0)
        in_mw = builder.variables(
            assembly.buses,
            lo=0.0,
            hi=is_open * (2 * unserved.most_in_mw + 1),
            slope=unserved.in_price,
        )
        out_mw = builder.variables(
            assembly.buses, lo=0.0, hi=served * unserved.most_out_mw, slope=-unserved.out_price
        )
        builder.rows(SHED, in_mw, ceiling=np.where(is_open, unserved.most_in_mw, np.inf))
        self.unserved_mw = in_mw - out_mw
        if self.instance.trades_at_each_bus:
            # The same in all. Rows to this end would leave the buses' prices open.
            self.unserved_mw = assembly.injection_mw.scaled(-1.0).plus(self.instance.load_mw)
        assembly.inject(in_mw - out_mw, np.arange(assembly.buses))
