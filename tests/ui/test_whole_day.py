"""A day of valve points, and checking a schedule, on the pages."""

from dataclasses import replace

import nedpf
from nedpf.model.profile import Profile
from nedpf.studies.study import Study
from tests.support import SMALL
from tests.ui.test_pages import go_to, sound, start, upload, widget


def test_the_profile_page_draws_the_cost_by_round():
    case = nedpf.load_case("dynamic-5")
    case = replace(case, profile=case.profile.part(slice(5)))
    app = go_to(start(Study.of(case)), "profile")
    sound(widget(app.button, "Run the profile").click().run())
    assert "The search's cost by round" in [each.value for each in app.subheader]


def test_a_whole_schedule_is_checked():
    case = replace(SMALL, profile=Profile(SMALL.fleet.curves.p_max.sum().repeat(2)))
    app = go_to(start(Study.of(case)), "check")
    sound(widget(app.radio, "What to check").set_value("A whole schedule").run())
    full = ",".join(map(str, case.fleet.curves.p_max))
    half = ",".join(map(str, case.fleet.curves.p_max / 2))
    upload(app, "Outputs in MW, with a row", "day.csv", f"{full}\n{half}\n")
    assert "Period 2: the outputs are" in app.error[0].value.replace("\\", "")
