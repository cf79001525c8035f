import weakref
from dataclasses import replace

import nedpf
from nedpf.model.memory import same_at_any_demand
from tests.support import case_of


def test_work_is_done_again_for_any_change_but_the_demand():
    token = same_at_any_demand(lambda case, option=0: object())
    case = case_of(p_max=[10], b=[1])
    first = token(case)
    assert token(replace(case, demand_mw=5)) is first
    assert token(case, option=1) is not first
    assert token(case) is not token(replace(case, allow_off=True))
    assert token(case) is not token(case_of(p_max=[10], b=[1]))


def test_what_is_left_out_follows_the_options():
    case = nedpf.load_case("ieee-9")
    off, on, off_again = (nedpf.solve(case, line_limits=each) for each in (False, True, False))
    assert "Line limits are off" in off.not_kept[0]
    assert (on.not_kept, off_again.not_kept) == (off.not_kept[1:], off.not_kept)


def test_a_fleet_is_not_kept_alive():
    case = case_of(p_max=[10], b=[1])
    same_at_any_demand(lambda case: 1)(case)
    nedpf.solve(case, 5)
    fleet = weakref.ref(case.fleet)
    del case
    assert fleet() is None
