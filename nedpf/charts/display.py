"""A chart that was drawn in MW, shown in kW. Each axis goes by the unit in its title."""

import re
from typing import Any

from nedpf.charts.style import Figure, Trace
from nedpf.reports.display import Display, in_kilo, shifted, shifted_text

_PRICE_FORMAT = re.compile(r"(%\{[xy]:,\.)(\d)(f\} \S+/MW)")


def displayed(figure: Figure, display: Display) -> Figure:
    if not display.in_kw:
        return figure
    layout = figure.layout.to_plotly_json()
    places = {axis: _convert_axis(layout.get(f"{axis}axis", {}), display) for axis in "xy"}
    for shape in layout.get("shapes", ()):
        _convert_shape(shape, places, display)
    traces = [trace.to_plotly_json() for trace in figure.data]
    for trace in traces:
        _convert_values(trace, places, display)
        _convert_labels(trace, places, display)
    return Figure({"data": traces, "layout": layout}, _validate=False)


def _convert_title(titled: dict[str, Any], display: Display) -> int:
    title = titled.get("title", {}).get("text", "")
    if title:
        titled["title"]["text"] = display.heading(title)
    return display.places(title)


def _convert_axis(axis: dict[str, Any], display: Display) -> int:
    if "ticktext" in axis:
        axis["ticktext"] = [display.text(text) for text in axis["ticktext"]]
        return 0
    places = _convert_title(axis, display)
    _shift(axis, ["range"], places)
    _shift(axis.get("autorangeoptions", {}), ["include"], places)
    return places


def _convert_shape(shape: dict[str, Any], places: dict[str, int], display: Display) -> None:
    for axis in "xy":
        if shape.get(f"{axis}ref") != "paper":
            _shift(shape, [f"{axis}0", f"{axis}1"], places[axis])
    if "label" in shape:
        shape["label"]["text"] = display.text(shape["label"]["text"])


def _convert_values(trace: Trace, places: dict[str, int], display: Display) -> None:
    is_lying = trace.get("orientation") == "h"
    _shift(trace, ["x", "base" if is_lying else "width"], places["x"])
    _shift(trace, ["y", "width" if is_lying else "base"], places["y"])
    marker = trace.get("marker", {})
    _shift(marker, ["color"], _convert_title(marker.get("colorbar", {}), display))
    if re.search(r"%\{customdata:[^}]*\} MW", trace.get("hovertemplate", "")):
        _shift(trace, ["customdata"], 3)


def _convert_labels(trace: Trace, places: dict[str, int], display: Display) -> None:
    """A label that is a bare number is in the unit of its trace's name, or of the y axis."""
    name = trace.get("name", "")
    own_places = display.places(name) or places["y"]

    def label(text: Any) -> Any:
        if not isinstance(text, str):
            return text
        if own_places and re.fullmatch(r"[-+]?\d[\d,.]*(e[-+]\d+)?", text):
            return shifted_text(text, own_places)
        return display.text(text)

    if name:
        trace["name"] = display.text(name)
    if isinstance(trace.get("text"), list):
        trace["text"] = [label(text) for text in trace["text"]]
    for key in ("hovertext", "customdata"):
        if isinstance(trace.get(key), list):
            trace[key] = [display.text(t) if isinstance(t, str) else t for t in trace[key]]
    if template := trace.get("hovertemplate"):
        template = _PRICE_FORMAT.sub(lambda m: f"{m[1]}{int(m[2]) + 3}{m[3]}", template)
        trace["hovertemplate"] = re.sub(r"(?<=\}) \S*MWh?", lambda m: in_kilo(m[0]), template)


def _shift(holder: dict[str, Any], keys: list[str], places: int) -> None:
    for key in keys:
        if places and key in holder:
            values = shifted(holder[key], places)
            holder[key] = values.tolist() if key == "range" or not values.ndim else values
