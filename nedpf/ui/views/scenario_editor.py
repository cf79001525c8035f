"""Adding, changing and removing scenarios. Each is known by its name, never by its place."""

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any
from uuid import uuid4

import streamlit as st

from nedpf.base.words import listing
from nedpf.studies import unit_values
from nedpf.studies.scenarios import Scenario
from nedpf.studies.study import Study
from nedpf.ui import show, state

_BLANK = Scenario("blank")
_USUAL_PERCENT = 20.0
# The second click of a double click lands on whatever the first has moved under the pointer.
_DOUBLE_CLICK_S = 0.7


@dataclass(frozen=True)
class _Form:
    """A new `id` makes new widgets, which hold nothing of the last scenario."""

    editing: Scenario | None = None
    id: str = field(default_factory=lambda: uuid4().hex)

    def key(self, name: str) -> str:
        return f"scenario {self.id} {name}"

    def __getitem__(self, name: str) -> Any:
        return st.session_state[self.key(name)]


def form(study: Study, *, folded: bool = False) -> None:
    current: _Form = st.session_state.setdefault("scenario form", _Form())
    if current.editing and current.editing not in study.scenarios:
        current = st.session_state["scenario form"] = _Form()
    title = f"Change {show.plain(current.editing.name)}" if current.editing else "New scenario"
    is_open = bool(current.editing) or not (folded or study.scenarios)
    with (
        st.expander(title, is_open, icon=":material/edit:"),
        st.form(current.key("form"), border=False),
    ):
        _fields(study, current)
        with st.container(horizontal=True):
            label = "Keep the changes" if current.editing else "Add the scenario"
            st.form_submit_button(label, type="primary", **_once("keep", lambda: _keep(current)))
            if current.editing:
                st.form_submit_button("Cancel", on_click=_open, args=(None,))


def scenario_list(study: Study) -> None:
    for scenario in {each.name: each for each in study.scenarios}.values():
        _row(scenario)


def _row(scenario: Scenario) -> None:
    name = scenario.name

    def remove() -> None:
        state.change(lambda study: study.without_scenario(name))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Edit", f"edit {name}", icon=":material/edit:", on_click=_open, args=(scenario,))
        st.button("Remove", f"remove {name}", icon=":material/delete:", **_once("remove", remove))
        changes = scenario.in_words(state.currency())
        st.text(changes if name == changes else f"{name}: {changes}")


def _open(scenario: Scenario | None) -> None:
    st.session_state["scenario form"] = _Form(scenario)


def _once(action: str, act: Callable[[], None]) -> dict[str, Any]:
    """Arguments for a button that takes a double click as one."""

    def clicked() -> None:
        last_s = st.session_state.get(f"last {action}", -_DOUBLE_CLICK_S)
        if time.monotonic() - last_s >= _DOUBLE_CLICK_S:
            act()
            st.session_state[f"last {action}"] = time.monotonic()

    return {"on_click": clicked}


def _fields(study: Study, current: _Form) -> None:
    fleet = study.case.fleet
    old = current.editing or _BLANK
    first, second, third = st.columns(3)

    def choose(place: Any, label: str, name: str, known: Iterable[str]) -> None:
        chosen = list(getattr(old, name))
        # A unit that has left the fleet stays on offer, so that it can be taken off.
        options = list(dict.fromkeys([*known, *chosen]))
        place.multiselect(label, options, chosen, key=current.key(name), disabled=not options)

    def type_in(place: Any, label: str, name: str, value: float | None, **options: Any) -> None:
        value = None if value is None else float(value)
        place.number_input(label, value=value, format="%g", key=current.key(name), **options)

    has_own_name = current.editing and old.name != old.in_words(state.currency())
    first.text_input(
        "Name",
        old.name if has_own_name else "",
        placeholder="Named after its changes if blank",
        key=current.key("name"),
    )
    type_in(second, "Change in demand (%)", "demand_percent", old.demand_percent, step=1.0)
    type_in(third, "Change in demand (MW)", "demand_mw", old.demand_mw, step=10.0)
    choose(first, "Units out", "out", fleet.labels)
    choose(second, "Units derated", "derate_percent", fleet.labels)
    derating = _shared_percent(old.derate_percent.values())
    type_in(third, "Derated by (%)", "derating", derating, step=5.0, placeholder="As they are")
    choose(first, "Fuels whose cost changes", "fuel_cost_percent", sorted(set(fleet.fuel) - {""}))
    choose(second, "Units whose cost changes", "unit_cost_percent", fleet.labels)
    rise = _shared_percent([*old.unit_cost_percent.values(), *old.fuel_cost_percent.values()])
    type_in(third, "Change in cost (%)", "rise", rise, step=5.0, placeholder="As they are")
    label = show.plain(f"Carbon price ({state.currency()}/t)")
    type_in(first, label, "carbon", old.carbon_price, step=10.0, placeholder="As in the base")
    second.multiselect(
        "Units resized",
        unit_values.resizable(fleet),
        key=current.key("resized"),
        help="Their limits, stored energy and fixed costs grow alike. For a unit whose cost has "
        "several ranges, set its fields below.",
    )
    type_in(third, "To this many times the size", "factor", 2.0, min_value=0.001, step=0.5)
    st.text_area(
        "Fields to set, or units to add",
        unit_values.as_text(old.values),
        height=68,
        key=current.key("values"),
        placeholder="Battery 2: p_min=-5, p_max=5, energy_mwh=20",
        help="A line for each unit, with fields as on the Fleet page. A new name adds a unit.",
    )


def _shared_percent(percents: Iterable[float]) -> float | None:
    """None where they differ, as they may in a scenario that was made in Python."""
    distinct = set(percents) or {_USUAL_PERCENT}
    return distinct.pop() if len(distinct) == 1 else None


def _keep(current: _Form) -> None:
    if st.session_state["scenario form"] is not current:
        return
    old = current.editing or _BLANK

    def percents(name: str, typed: float | None) -> dict[str, float]:
        own: Mapping[str, float] = getattr(old, name)
        if typed is None:
            return {each: own.get(each, _USUAL_PERCENT) for each in current[name]}
        return dict.fromkeys(current[name], typed)

    with state.reporting():
        case = state.study().case
        factor = current["factor"] or 1.0
        values = unit_values.from_text(current["values"])
        for unit in current["resized"]:
            values[unit] = unit_values.resized(case.fleet, unit, factor) | values.get(unit, {})
        if values:
            unit_values.with_values(case, values)  # A fault is shown while the form still holds it.
        scenario = Scenario(
            "unnamed",
            demand_mw=current["demand_mw"] or 0.0,
            demand_percent=current["demand_percent"] or 0.0,
            out=current["out"],
            derate_percent=percents("derate_percent", current["derating"]),
            unit_cost_percent=percents("unit_cost_percent", current["rise"]),
            fuel_cost_percent=percents("fuel_cost_percent", current["rise"]),
            carbon_price=current["carbon"],
            values=values,
        )
        name = current["name"].strip() or _name_for(scenario, current["resized"], factor)
        replaced = current.editing.name if current.editing else None
        state.keep(state.study().with_scenario(replace(scenario, name=name), replaced))
        _open(None)


def _name_for(scenario: Scenario, resized: list[str], factor: float) -> str:
    if not resized:
        return scenario.in_words(state.currency())
    others = {name: own for name, own in scenario.values.items() if name not in resized}
    rest = replace(scenario, values=others)
    name = f"{listing(resized)} at {factor:g} times the size"
    if replace(rest, name=_BLANK.name) == _BLANK:
        return name
    return f"{name}, {rest.in_words(state.currency())}"
