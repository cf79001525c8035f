"""A case's currency on the pages."""

from dataclasses import replace

import pytest

import nedpf
from nedpf.studies import Scenario
from nedpf.studies.study import Study
from tests.ui.test_pages import go_to, sound, start, tour, upload, widget


def texts(block):
    for child in block.children.values():
        if hasattr(child, "children"):
            yield from texts(child)
        elif child.type != "latex" and hasattr(child.proto, "ListFields"):
            for field, value in child.proto.ListFields():
                if isinstance(value, str) and field.name != "id":
                    yield value


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("illustrative-12", {"carbon_price": 20.0}),
        ("ieee-9", {"secure": True, "reserve_mw": 10.0}),
        ("ieee-9", {"ac": True, "losses": "network"}),
        ("valve-3", {}),
    ],
)
def test_no_page_shows_dollars_for_a_case_in_euros(name, options):
    study = Study.of(nedpf.load_case(name)).with_case(currency="€")
    study = study.with_case(demand_mw=0.98 * study.own_demand_mw, **options)
    study = replace(study, scenarios=(Scenario("Dearer", carbon_price=30.0),))
    shown = {text for _, app in tour(start(study)) for text in texts(app.main)}
    assert [text[:200] for text in shown if "$" in text and "export default" not in text] == []
    assert sum("€" in text for text in shown) > 10


def test_the_files_currency_is_shown_until_the_user_sets_another():
    app = upload(start(demand="50"), "Upload your", "f.csv", "name,p_max,price (£/MWh)\nA,90,20\n")
    assert widget(app.metric, "Total cost").value == "1,000.00 £/h"
    sound(widget(go_to(app, "fleet").selectbox, "Currency").select("CHF").run())
    assert widget(go_to(app, "dispatch").metric, "Total cost").value == "1,000.00 CHF/h"
