"""The fields of one scenario, and the scenario that they say."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

import pandas as pd
import streamlit as st

from nedpf.base.errors import InputError
from nedpf.model.schema.fields import CORE, FLAGS, NATIVE, TEXT_FIELDS
from nedpf.reports.display import shifted_exactly
from nedpf.studies import scenario_tables
from nedpf.studies.scenarios import Scenario
from nedpf.studies.study import Study
from nedpf.studies.unit_values import SETTABLE, Row
from nedpf.ui import editing, scripts, show, state
from nedpf.ui.upload import described
from nedpf.ui.views.fleet_editor import field_column

_BLANK = Scenario("blank")
_DEMAND = "Change in demand (MW)"
_USUAL_PERCENT = 20.0
_USUAL_FACTOR = 2.0
_FIRST_OF_A_NEW_UNIT = (*CORE, "fuel", "bus", "co2", "energy_mwh", "charge_efficiency")


@dataclass(eq=False)
class Form:
    """A new `id` makes new widgets, which hold nothing of the last scenario."""

    editing: Scenario | None = None
    error: InputError | None = None
    id: str = field(default_factory=lambda: uuid4().hex)

    def key(self, name: str) -> str:
        return f"scenario {self.id} {name}"

    @property
    def _old(self) -> Scenario:
        return self.editing or _BLANK

    def draw(self, study: Study) -> None:
        fleet = study.case.fleet
        currency = study.case.currency
        old = self._old
        first, second, third = st.columns(3)
        with first:
            st.text_input(
                "Name",
                "" if old.named_by_changes or not self.editing else old.name,
                placeholder="Named after its changes if blank",
                key=self.key("name"),
            )
            self._choose("Units out", "out", fleet.labels)
            self._choose("Fuels whose cost changes", "fuel_cost_percent", _fuels(study))
            label = show.plain(f"Carbon price ({currency}/t)")
            self._type_in(label, "carbon", old.carbon_price, 10.0, "As in the base")
        with second:
            self._type_in("Change in demand (%)", "demand_percent", old.demand_percent, 1.0)
            self._choose("Units derated", "derate_percent", fleet.labels)
            self._choose("Units whose cost changes", "unit_cost_percent", fleet.labels)
            about = "Their limits, stored energy, fixed costs and series in the profile grow alike."
            self._choose("Units resized", "resize", fleet.labels, about)
        with third:
            change = shifted_exactly(old.demand_mw, state.display().places(_DEMAND))
            self._type_in(show.label(_DEMAND), "demand_mw", change, 10.0)
            derating = _shared(old.derate_percent.values(), _USUAL_PERCENT)
            self._type_in("Derated by (%)", "derating", derating, 5.0, "As they are")
            costs = [*old.unit_cost_percent.values(), *old.fuel_cost_percent.values()]
            rise = _shared(costs, _USUAL_PERCENT)
            self._type_in("Change in cost (%)", "rise", rise, 5.0, "As they are")
            factor = _shared(old.resize.values(), _USUAL_FACTOR)
            self._type_in("To this many times the size", "factor", factor, 0.5, "As they are")
        with st.expander("Set a unit's fields", bool(scenario_tables.setting_rows(old))):
            self._settings_table(study)
        with st.expander("Add new units", bool(old.new_units)):
            self._new_units_table(currency)
        scripts.component("held_keys")(key=self.key("keys"), height=0)

    def _choose(self, label: str, name: str, known: Iterable[str], about: str = "") -> None:
        chosen = list(getattr(self._old, name))
        # A unit that has left the fleet stays on offer, so that it can be taken off.
        options = list(dict.fromkeys([*known, *chosen]))
        key = self.key(name)
        st.multiselect(label, options, chosen, key=key, help=about or None, disabled=not options)

    def _type_in(
        self, label: str, name: str, value: float | None, step: float, blank: str | None = None
    ) -> None:
        value = None if value is None else float(value)
        key = self.key(name)
        st.number_input(label, value=value, step=step, format="%g", key=key, placeholder=blank)

    def _settings_table(self, study: Study) -> None:
        base = self._settings()
        units = list(dict.fromkeys([*study.case.fleet.labels, *base["unit"]]))
        column = st.column_config

        config = {
            "unit": column.SelectboxColumn("Unit", options=units),
            "field": column.SelectboxColumn(
                "Field",
                options=SETTABLE,
                format_func=lambda key: described(str(key)),
                width="large",
            ),
            "value": column.TextColumn("Value"),
        }
        self._table("settings", base, column_config=config)

    def _new_units_table(self, currency: str) -> None:
        st.caption(
            "Each needs a name, a maximum p_max and a cost b. A battery also has an energy_mwh, "
            "and charges down to a negative p_min."
        )
        base = self._new_units()
        given = [key for key in base if base[key].dtype != bool and base[key].notna().any()]
        self._table(
            "new units",
            base,
            column_order=list(dict.fromkeys([*_FIRST_OF_A_NEW_UNIT, *given, *base])),
            column_config={native.key: field_column(native, currency) for native in NATIVE},
        )

    def _table(self, name: str, base: pd.DataFrame, **options: Any) -> None:
        key = self.key(name)
        st.data_editor(
            base, key=key, num_rows="dynamic", hide_index=True, placeholder="", **options
        )

    def _settings(self) -> pd.DataFrame:
        rows = scenario_tables.setting_rows(self._old)
        return pd.DataFrame(rows, columns=["unit", "field", "value"], dtype="str")

    def _new_units(self) -> pd.DataFrame:
        keys = [native.key for native in NATIVE]
        kinds = dict.fromkeys(keys, "float") | dict.fromkeys(set(TEXT_FIELDS) & set(keys), "str")
        kinds |= dict.fromkeys(FLAGS, "bool")
        return pd.DataFrame(scenario_tables.new_unit_rows(self._old), columns=keys).astype(kinds)

    def scenario(self, currency: str) -> Scenario:
        """From what was last sent."""
        new = scenario_tables.new_units_in(self._rows("new units", self._new_units()))
        values = scenario_tables.settings_in(self._rows("settings", self._settings()))
        scenario = Scenario(
            _BLANK.name,
            demand_mw=shifted_exactly(
                self._sent("demand_mw") or 0, -state.display().places(_DEMAND)
            ),
            demand_percent=self._sent("demand_percent") or 0.0,
            out=self._sent("out"),
            resize=self._amounts("resize", "factor", _USUAL_FACTOR),
            derate_percent=self._amounts("derate_percent", "derating", _USUAL_PERCENT),
            unit_cost_percent=self._amounts("unit_cost_percent", "rise", _USUAL_PERCENT),
            fuel_cost_percent=self._amounts("fuel_cost_percent", "rise", _USUAL_PERCENT),
            carbon_price=self._sent("carbon"),
            values=values | new,
            new_units=list(new),
            build_mw=self._old.build_mw,
            build_mwh=self._old.build_mwh,
        )
        if not scenario.parts():
            raise InputError("The scenario has no change yet. Choose units, or type a change.")
        if name := self._sent("name").strip():
            return replace(scenario, name=name)
        return replace(scenario, name=scenario.in_words(currency), named_by_changes=True)

    def _sent(self, name: str) -> Any:
        return st.session_state[self.key(name)]

    def _amounts(self, name: str, amount: str, usual: float) -> dict[str, float]:
        """The typed amount for each that is chosen. With none typed, each keeps its own."""
        own: Mapping[str, float] = getattr(self._old, name)
        if (typed := self._sent(amount)) is None:
            return {each: own.get(each, usual) for each in self._sent(name)}
        return dict.fromkeys(self._sent(name), typed)

    def _rows(self, name: str, base: pd.DataFrame) -> list[Row]:
        columns = editing.columns_of(editing.with_record(base, self._sent(name)))
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _fuels(study: Study) -> list[str]:
    return sorted(set(study.case.fleet.fuel) - {""})


def _shared(amounts: Iterable[float], usual: float) -> float | None:
    """None where they differ, as they may in a scenario that was made in Python."""
    distinct = set(amounts) or {usual}
    return distinct.pop() if len(distinct) == 1 else None
