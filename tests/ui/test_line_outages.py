"""Line outages on the pages."""

from nedpf.studies.study import Study
from tests.dispatch.test_secure import TWO_LINES
from tests.studies.test_edits import with_line
from tests.ui.test_pages import cost_shown, go_to, sound, start, upload, widget


def table_with(app, column):
    return next(table.value for table in app.dataframe if column in table.value)


def test_outages_are_ranked_until_the_dispatch_is_secured():
    app = go_to(start(Study.of(TWO_LINES)), "network")
    assert table_with(app, "lost_line")["overload_mw"].round(6).tolist() == [30, 20]
    sound(widget(app.radio, "Network").set_value("secure").run())
    assert table_with(app, "outage")["line"].tolist() == [2]
    app.session_state["study"] = with_line(app.session_state["study"], 1, emergency_mw=65.0)
    sound(app.run())
    assert table_with(app, "outage")["line"].tolist() == [1]
    assert cost_shown(go_to(app, "dispatch")) == 1700
    upload(go_to(app, "profile"), "A column", "day.csv", "hour,demand\n1,50\n2,100\n3,90\n")
    assert table_with(app, "outage")["periods"].tolist() == [2]
