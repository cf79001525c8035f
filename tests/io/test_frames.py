"""DataFrames, Series and arrays in place of files."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.studies import Scenario, check_dispatch, compare
from tests.support import ROOT

# At 100 MW, Coal gives its 80 and Gas the rest: 80 × 20 + 20 × 30.
COST_AT_100_MW = 2_200.0


def fleet(names=("Coal", "Gas")):
    return pd.DataFrame({"name": names, "p_min": [0, 0], "p_max": [80, 100], "b": [20.0, 30.0]})


def times(periods, step, **more):
    return pd.date_range("2024-03-30", periods=periods, freq=step, **more)


@pytest.mark.parametrize(
    "frame",
    [
        fleet(),
        fleet().set_index("name"),
        fleet().set_index("name", drop=False),
        fleet().set_index("name").rename_axis(None),
        fleet().set_axis([7, 3]),
        fleet().convert_dtypes(),
        fleet().astype({"name": "category", "b": "float32"}),
        fleet().assign(ramp_up=[np.nan, None], in_service=[True, True]),
        fleet().set_axis(["Unit", "Pmin (MW)", "Pmax (MW)", "Marginal cost ($/MWh)"], axis=1),
    ],
)
def test_a_dataframe_is_a_fleet(frame):
    before = frame.copy()
    case = nedpf.load_case(frame)
    assert case.fleet.names == ("Coal", "Gas")
    assert nedpf.solve(case, 100).cost == approx(COST_AT_100_MW)
    assert not case.not_kept
    assert frame.equals(before)


def test_names_stay_as_they_are():
    names = ("#1", '=A1,"x"')
    assert nedpf.load_case(fleet(names)).fleet.names == names


def test_three_decimals_are_never_taken_for_thousands():
    frame = fleet().assign(b=[1.234, 2.345], c=["0,5", "1,5"])
    assert nedpf.solve(nedpf.load_case(frame), 100).cost == approx(80 * 1.234 + 20 * 2.345 + 2)


def test_a_fault_names_its_unit():
    with pytest.raises(nedpf.InputError, match=r"Line 3 \(Gas\)"):
        nedpf.load_case(fleet().assign(p_min=[0, 120]))
    with pytest.raises(nedpf.InputError, match="empty"):
        nedpf.load_case(fleet().iloc[:0])


def test_several_dataframes_are_a_set_of_tables():
    demand = pd.DataFrame({"demand": [100.0, 100.0]}, times(2, "30min"))
    case = nedpf.load_case([fleet(), demand])
    assert nedpf.solve_profile(case).total_cost == approx(COST_AT_100_MW)
    assert "Read as series: DataFrame 2." in case.notes


@pytest.mark.parametrize("as_table", [False, True])
@pytest.mark.parametrize(
    ("index", "step_h"),
    [
        (times(4, "30min"), 0.5),
        (times(4, "30min").rename("when"), 0.5),
        (times(60, "h", tz="Europe/Berlin"), 1.0),
        (times(4, "D"), 24.0),
        (times(4, "15min").to_period(), 0.25),
        (pd.timedelta_range(0, periods=4, freq="30min"), 0.5),
        (pd.RangeIndex(4), 1.0),
        (times(4, "15min").astype(str), 0.25),
        (pd.Index(["00:00", "00:30", "01:00"]), 0.5),
        (pd.Index(times(4, "D").date), 24.0),
        (pd.Index([0, 15, 30], name="minute"), 0.25),
        (pd.Index([46400.0, 46400.25, 46400.5], name="time"), 6.0),
        (pd.Index(times(4, "30min").time), 0.5),
    ],
)
def test_an_index_of_times_gives_the_step(index, step_h, as_table):
    demand = pd.Series(100.0, index)
    run = nedpf.solve_profile(nedpf.load_case(fleet()), demand.to_frame() if as_table else demand)
    assert run.total_cost == approx(COST_AT_100_MW * step_h * len(index))


@pytest.mark.parametrize(
    ("index", "step_h"), [(times(1, "30min"), 0.5), (times(4, "D", tz="Europe/Berlin"), 24.0)]
)
def test_one_time_and_days_of_23_hours_have_a_step_too(index, step_h):
    run = nedpf.solve_profile(nedpf.load_case(fleet()), pd.Series(100.0, index))
    assert run.profile.step_h == step_h


@pytest.mark.parametrize("rows", [[0, 1, 3, 4], [0, 2, 1, 3], [0, 1, 1, 2]])
def test_uneven_times_are_refused(rows):
    demand = pd.Series(100.0, times(5, "30min")[rows])
    for given in (demand, demand.to_frame("demand")):
        with pytest.raises(nedpf.InputError, match=r"rise evenly|gap|earlier|duplicate"):
            nedpf.solve_profile(nedpf.load_case(fleet()), given)


def test_a_series_still_takes_a_step_and_the_mw_available():
    case = nedpf.load_case(fleet())
    demand = pd.Series(100.0, times(2, "30min"))
    run = nedpf.solve_profile(case, demand, available_mw={"Coal": [80, 0]})
    assert run.total_cost == approx((COST_AT_100_MW + 3_000) / 2)
    run = nedpf.solve_profile(case, demand, step_h=2)
    assert run.total_cost == approx(4 * COST_AT_100_MW)
    assert any("2 h as asked" in note for note in run.notes)


@pytest.mark.parametrize("holder", [dict, pd.DataFrame])
def test_the_mw_available_are_joined_to_the_demand_by_time(holder):
    case = nedpf.load_case(fleet())
    demand = pd.Series(100.0, times(2, "h"))
    coal = pd.Series([20.0, 50, 70], times(3, "h"))
    run = nedpf.solve_profile(case, demand, available_mw=holder({"Coal": coal[::-1]}))
    assert run.p_mw[:, 0] == approx([20, 50])
    with pytest.raises(nedpf.InputError, match="each of the demand's times"):
        nedpf.solve_profile(case, demand, available_mw=holder({"Coal": coal[1:]}))


@pytest.mark.parametrize("labels", [["night", "day"], [0.5, 0.75], pd.Index([5, 9], name="Coal")])
def test_labels_that_are_no_times_leave_a_series_hourly_with_a_note(labels):
    run = nedpf.solve_profile(nedpf.load_case(fleet()), pd.Series(100.0, labels))
    assert run.total_cost == approx(2 * COST_AT_100_MW)
    assert any("taken as one hour" in note for note in run.notes)


def test_outputs_in_a_series_go_to_the_units_that_it_names():
    result = nedpf.solve(nedpf.load_case(fleet()), 100)
    outputs = nedpf.tables(result)["units"]["p_mw"]
    for given in (outputs[::-1], outputs.set_axis(["first", "second"])):
        assert check_dispatch(result.case, given).cost == approx(COST_AT_100_MW)
    with pytest.raises(nedpf.InputError, match="no entry for Gas"):
        check_dispatch(result.case, outputs.rename({"Gas": "Oil"}))


def test_a_dataframe_has_a_profiles_columns():
    case = nedpf.load_case(fleet())
    frame = pd.DataFrame({"Load (kW)": [100e3, 100e3], "Coal": [80, 0]})
    run = nedpf.solve_profile(case, frame, step_h=0.5)
    assert run.total_cost == approx((COST_AT_100_MW + 3_000) / 2)
    assert not any("one hour" in note for note in run.notes)
    timed = frame.set_axis(times(2, "30min"))
    base, _ = compare(case, [Scenario("More", demand_mw=1)], profile=timed.assign(Coal=80))
    assert base.result.total_cost == approx(COST_AT_100_MW)
    with pytest.raises(nedpf.InputError, match=r"0\.5 h apart"):
        nedpf.solve_profile(case, timed, step_h=1)


B = np.array([[2e-4, 1e-5], [1e-5, 1e-4]])
B0 = np.array([1e-3, 2e-3])


@pytest.mark.parametrize(
    ("losses", "b0", "b00"),
    [
        (B, 0 * B0, 0.0),
        (B.tolist(), 0 * B0, 0.0),
        ((B, B0, 0.5), B0, 0.5),
        ([*B.tolist(), B0.tolist(), [0.5]], B0, 0.5),
        (pd.DataFrame(B), 0 * B0, 0.0),
        (pd.DataFrame(B, ["Coal", "Gas"], ["Coal", "Gas"]).iloc[::-1], 0 * B0, 0.0),
    ],
)
def test_losses_may_be_an_array(losses, b0, b00):
    result = nedpf.solve(nedpf.load_case(fleet()), 100, losses=losses)
    p_mw = result.p_mw
    assert p_mw.sum() - 100 == approx(p_mw @ B @ p_mw + b0 @ p_mw + b00, abs=1e-6)


@pytest.mark.parametrize(
    "losses", [np.eye(3) * 1e-4, B0, [], [["a", "b"]], B * np.nan, B * np.inf, np.zeros((2, 2, 2))]
)
def test_losses_of_another_shape_are_refused(losses):
    with pytest.raises(nedpf.InputError):
        nedpf.solve(nedpf.load_case(fleet()), 100, losses=losses)


def test_every_built_in_table_reads_the_same_through_pandas():
    for name in ("ieee-30", "valve-13", "kazarlis-10", "island"):
        path = ROOT / "data" / f"{name}.csv"
        from_file = nedpf.load_case(path).fleet
        from_frame = nedpf.load_case(pd.read_csv(path, comment="#")).fleet
        assert from_frame.names == from_file.names
        assert from_frame.curves.ranges.tolist() == from_file.curves.ranges.tolist()


@pytest.mark.parametrize("as_table", [False, True])
@pytest.mark.parametrize(
    ("start", "step_h", "zone"),
    [
        ("2025-09-06 20:00", 1, "America/Santiago"),
        ("2025-11-01 20:00", 1, "America/Havana"),
        ("2025-10-26 01:00", 0.5, "Europe/Berlin"),
        ("2025-03-28", 24, "Europe/Berlin"),
        ("2025-09-05", 24, "America/Santiago"),
    ],
)
@pytest.mark.parametrize("backend", ["numpy", "pyarrow"])
def test_times_keep_their_zone_across_a_change_of_clocks(start, step_h, zone, as_table, backend):
    if step_h == 24:
        index = pd.date_range(start, periods=8).tz_localize(zone, nonexistent="shift_forward")
    else:
        index = pd.date_range(start, periods=8, freq=f"{step_h}h", tz=zone)
    given = index.astype(f"timestamp[us, tz={zone}][pyarrow]") if backend == "pyarrow" else index
    demand = pd.Series(100.0, given)
    run = nedpf.solve_profile(nedpf.load_case(fleet()), demand.to_frame() if as_table else demand)
    assert run.total_cost == approx(COST_AT_100_MW * step_h * 8)
    assert list(nedpf.tables(run)["outputs"].index) == list(index)


def test_a_question_says_how_to_answer_it_in_python():
    with pytest.raises(nedpf.InputError, match=r"columns=\{'Z': 'a'\}"):
        nedpf.load_case(fleet().assign(Z=[0.02, 0.03]))
    with pytest.raises(nedpf.InputError, match=r"demand_columns=\['East'\]"):
        nedpf.solve_profile(nedpf.load_case(fleet()), pd.DataFrame({"East": [5], "West": [6]}))
