"""Each file replaces the table of its role, and all else stays. Costs are worked by hand."""

import io
import zipfile

import pytest
from pytest import approx

import nedpf
from nedpf.base.errors import InputError
from nedpf.horizon.api import run_profile
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.io.fleet.writer import fleet_csv
from nedpf.io.parts import roles
from nedpf.studies import Scenario
from nedpf.studies.fleet_edits import fleet_rows, with_fleet_rows
from nedpf.studies.line_edits import line_rows, with_line_rows
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from nedpf.studies.uploads import answers_a_question, study_from_files
from tests.support import FAULTS

FIRST = Study.of(nedpf.load_case("ieee-30"))
UNITS = "name,bus,p_max,b\nCoal,North,100,10\nGas,South,100,50\nWind,South,50,0\n"
DEARER = UNITS.replace("100,10", "100,20")
LINES = "from,to,x,rating\nNorth,South,0.1,40\n"
BUSES = "bus,load\nNorth,20\nSouth,130\n"
TUESDAY = "time,demand\n2027-01-05 00:00,100\n2027-01-05 01:00,120\n"
WEDNESDAY = "time,demand\n2027-01-06 00:00,60\n2027-01-06 01:00,70\n"
WIND = "time,Wind\n2027-01-05 00:00,10\n2027-01-05 01:00,30\n"
BURNERS = "name,fuel,p_max,heat rate (MMBtu/MWh)\nBig,coal,100,10\nSmall,gas,100,7\n"
FUELS = "fuel,price ($/MMBtu)\ncoal,2\ngas,5\n"


def sources(files):
    return [Source(f"{name}.csv", text.encode()) for name, text in files.items()]


def taken(study, usual=roles.UNITS, **files):
    return study_from_files(sources(files), Answers(), study, usual)


def after(study, **files):
    return taken(study, **files).study


def reopened(study):
    return read_study(Source("study.json", study_json(study).encode()))


def edited(study, key, row, value):
    columns, units = fleet_rows(study)
    columns[key][row] = value
    return with_fleet_rows(study, columns, units)[0]


def cost(study, **options):
    return nedpf.solve(study.with_case(**options).case).cost


def cost_over_time(study):
    return run_profile(study.case, study.profile, study.settings, True).total_cost


def on_a_network():
    return after(FIRST, units=UNITS, lines=LINES, buses=BUSES).with_case(line_limits=True)


@pytest.mark.parametrize("stored", [lambda study: study, reopened], ids=["at once", "reopened"])
@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"mended": DEARER}, 60 * 20 + 40 * 50),
        ({"lines2": LINES.replace("40", "70")}, 90 * 10 + 10 * 50),
        ({"buses2": BUSES.replace("130", "140")}, 60 * 10 + 50 * 50),
        ({"units": DEARER, "lines": LINES.replace("40", "70")}, 90 * 20 + 10 * 50),
    ],
)
def test_one_table_of_a_network_is_replaced_and_the_others_stay(stored, files, expected):
    assert cost(on_a_network()) == approx(60 * 10 + 40 * 50)
    assert cost(after(stored(on_a_network()), **files)) == approx(expected)


def test_a_corrected_fleet_keeps_the_profile_demand_options_scenarios_and_line_edits():
    study = after(on_a_network(), load=TUESDAY, wind=WIND).with_case(demand_mw=90, carbon_price=7)
    study = study.with_scenario(Scenario("No gas", out=["Gas"])).with_settings(time_limit_s=9)
    columns, rows = line_rows(study)
    study, _ = with_line_rows(study, columns | {"rating_mw": [500]}, rows)
    reordered = "name,bus,p_max,b\nWind,South,50,0\nGas,South,100,50\nCoal,North,100,20\n"
    result = taken(study, mended=reordered)
    new = result.study
    assert cost_over_time(new) == approx((90 + 90) * 20)
    assert (new.demand_mw, new.case.carbon_price, new.case.line_limits) == (90, 7, True)
    assert (new.scenarios, new.settings) == (study.scenarios, study.settings)
    assert new.lines_before == study.lines_before
    assert result.line.startswith("Replaced: the units by mended.csv.")


@pytest.mark.parametrize("stored", [lambda study: study, reopened], ids=["at once", "reopened"])
def test_a_load_that_came_with_the_fleet_outlives_its_correction(stored):
    study = stored(after(FIRST, units=UNITS, load=TUESDAY, wind=WIND))
    assert cost_over_time(after(study, mended=DEARER)) == approx(180 * 20)


def test_units_with_other_names_are_a_new_case():
    study = after(on_a_network(), load=TUESDAY).with_scenario(Scenario("More", demand_mw=5))
    result = taken(study, units="name,p_max,b\nHydro,500,3\n")
    new = result.study
    assert new.case.fleet.names == ("Hydro",)
    assert (new.case.network, new.profile, new.scenarios) == (None, None, ())
    assert result.line.startswith("A new case from units.csv")


def test_another_system_of_numbered_units_is_new_and_an_edited_export_is_not():
    rows = "".join(f"G{k},{90 + k},{20 + k}\n" for k in range(1, 7))
    other = after(FIRST, other=f"name,p_max,b\n{rows}").case
    assert (other.network, other.fixed_losses_mw) == (None, 0)
    export = fleet_csv(edited(FIRST, "p_max", 1, 99.0).case.fleet)
    same = after(FIRST, export=export).case
    assert (same.network, same.losses, same.demand_mw) == (
        FIRST.case.network,
        FIRST.case.losses,
        FIRST.demand_mw,
    )
    assert same.fleet.curves.p_max[1] == 99


def test_a_network_that_no_longer_fits_is_named():
    result = taken(on_a_network(), units="name,p_max,b\nCoal,100,10\nGas,100,50\nWind,50,0\n")
    assert (result.study.case.network, cost(result.study)) == (None, approx(1000))
    assert "The network is left out" in result.line


@pytest.mark.parametrize("usual", [roles.UNITS, roles.SERIES])
def test_a_load_replaces_the_load_in_any_box_and_keeps_what_has_its_times(usual):
    study = taken(after(FIRST, units=UNITS), usual, tuesday=TUESDAY, wind=WIND).study
    assert cost_over_time(study) == approx(180 * 10)
    mended = taken(study, usual, mended=TUESDAY.replace("120", "110"))
    assert cost_over_time(mended.study) == approx(170 * 10)
    assert "Still used: wind.csv." in mended.line
    windier = taken(study, usual, more=WIND.replace(",30", ",50")).study
    assert cost_over_time(windier) == approx(160 * 10)
    next_day = taken(study, usual, wednesday=WEDNESDAY)
    assert cost_over_time(next_day.study) == approx(30 * 10)
    assert "No longer used: tuesday.csv and wind.csv." in next_day.line
    assert "no longer a series for Wind." in next_day.line
    assert "no longer a series" not in mended.line


def test_a_series_for_other_times_with_no_demand_is_refused():
    study = after(FIRST, units=UNITS, load=WEDNESDAY)
    with pytest.raises(InputError, match="same times"):
        after(study, wind=WIND)


def test_a_unit_whose_name_is_mended_finds_its_series():
    misspelt = UNITS.replace("Wind", "Wnd")
    apart = after(after(FIRST, units=misspelt), load=TUESDAY, wind=WIND)
    together = after(FIRST, units=misspelt, load=TUESDAY, wind=WIND)
    for study in (apart, together):
        assert cost_over_time(after(study, units=UNITS)) == approx(180 * 10)


def test_of_two_series_with_one_name_the_later_stands():
    files = [Source("day.csv", f"hour,demand\n1,{mw}".encode()) for mw in (50, 60)]
    upload = study_from_files(files, Answers(), FIRST).study.over_time.upload
    assert (upload.name, upload.profile.demand_mw.tolist()) == ("day.csv", [60])


def test_the_choice_of_demand_columns_holds_for_a_corrected_file():
    study = after(after(FIRST, units=UNITS), zones="hour,East,West\n1,60,70\n2,60,70\n")
    study = study.with_upload(study.over_time.upload.answering(0, ["West"], study.case))
    study = after(study, zones="hour,East,West\n1,60,80\n2,60,90\n")
    assert study.profile.demand_mw.tolist() == [80, 90]


def test_fuel_prices_by_themselves_reprice_the_fleet_and_its_edits_stay():
    study = after(FIRST, burners=BURNERS, fuels=FUELS).with_case(demand_mw=150)
    assert cost(study) == approx(100 * 20 + 50 * 35)
    assert cost(after(study, gas="fuel,price ($/MMBtu)\ngas,6\n")) == approx(100 * 20 + 50 * 42)
    smaller = reopened(edited(study, "p_max", 0, 80.0))
    assert cost(after(smaller, new=FUELS.replace("2", "3"))) == approx(80 * 30 + 70 * 35)
    per_gj = after(study, gas="fuel,price ($/GJ)\ngas,6\n")
    assert cost(per_gj) == approx(100 * 20 + 50 * 42 * 1.055056, rel=1e-6)


def test_a_corrected_fleet_keeps_its_fuel_prices_and_its_table_of_costs():
    study = after(FIRST, burners=BURNERS, fuels=FUELS).with_case(demand_mw=150)
    study = after(study, fuels=FUELS.replace("2", "3"))
    assert cost(after(study, mended=BURNERS.replace(",7", ",8"))) == approx(100 * 30 + 50 * 40)
    sizes = "name,p_max\nCoal,100\nGas,100\n"
    study = after(FIRST, sizes=sizes, costs="name,b\nCoal,10\nGas,50\n").with_case(demand_mw=150)
    assert cost(after(study, sizes=sizes.replace("l,100", "l,120"))) == approx(1200 + 1500)
    assert cost(after(study, costs="name,b\nCoal,20\nGas,50\n")) == approx(2000 + 2500)


def test_one_of_two_tables_of_units_is_replaced():
    thermal = "name,p_max,b\nCoal,100,10\nGas,100,50\n"
    green = "name,p_max,b\nWind,50,0\n"
    study = after(FIRST, thermal=thermal, green=green).with_case(demand_mw=200)
    assert cost(after(study, green=green.replace("50", "80"))) == approx(1000 + 20 * 50)


def test_fuel_prices_answer_the_question_of_units_that_wait_for_them():
    waiting = sources({"burners": BURNERS})
    assert answers_a_question(waiting, sources({"fuels": FUELS}))
    assert not answers_a_question(waiting, sources({"other": UNITS}))


def test_fuel_prices_that_would_change_nothing_are_refused():
    study = after(FIRST, units="name,fuel,p_max,b\nBig,coal,100,20\n")
    with pytest.raises(InputError, match="has a heat rate"):
        after(study, fuels=FUELS)
    with pytest.raises(InputError, match="has a heat rate"):
        after(FIRST, fuels=FUELS)


def test_a_typed_demand_stays_beside_new_loads_and_is_named():
    result = taken(on_a_network().with_case(demand_mw=100), buses=BUSES.replace("130", "140"))
    assert (result.study.demand_mw, result.study.reset().demand_mw) == (100, 160)
    assert "stays at your 100 MW; the files give 160" in result.line


def test_notes_go_with_the_table_that_they_speak_of():
    lines = "from,to,x,rating,wear\nNorth,South,0.1,40,3\n"
    study = reopened(after(FIRST, units=UNITS, lines=lines, buses=BUSES))
    assert any("wear" in each for each in after(study, units=DEARER).case.not_kept)
    assert not any("wear" in each for each in after(study, lines=LINES).case.not_kept)


def test_reading_again_keeps_the_demand_and_the_options():
    files = sources({"units": "name,p_max,b,other\nCoal,100,10,30\n", "load": TUESDAY})
    first = study_from_files(files, Answers(columns={"other": ""}), FIRST)
    study = first.study.with_case(demand_mw=77, lost_load=900.0)
    answers = Answers(columns={"b": "", "other": "b", "name": ""}, roles={"load.csv": roles.NONE})
    again = study_from_files(files, answers, study, earlier=first.reading).study
    assert (cost(again), again.case.lost_load, again.profile) == (approx(77 * 30), 900, None)


def test_a_table_of_a_zip_is_replaced_by_a_loose_one():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in {"units": UNITS, "load": TUESDAY, "wind": WIND}.items():
            archive.writestr(f"{name}.csv", text)
    study = study_from_files([Source("model.zip", data.getvalue())], Answers(), FIRST).study
    assert cost_over_time(after(study, load=TUESDAY.replace("120", "110"))) == approx(1700)


def test_one_column_of_a_profile_is_replaced_by_a_file_of_its_own():
    study = after(FIRST, units=UNITS, day="hour,Wind,demand\n1,10,100\n2,30,120\n")
    for name, mw in (("first", 40), ("second", 50)):
        study = after(study, **{name: f"hour,Wind\n1,{mw}\n2,{mw}\n"})
        assert cost_over_time(study) == approx((220 - 2 * mw) * 10)
    assert cost_over_time(after(study, load="hour,demand\n1,60\n2,70\n")) == approx(30 * 10)
    with pytest.raises(InputError, match="upload them together"):
        after(reopened(study), wind="hour,Wind\n1,5\n2,5\n")


def test_two_copies_of_a_file_are_one():
    copies = {"units (1)": UNITS, "load - Copy": TUESDAY}
    study = after(FIRST, units=UNITS, load=TUESDAY, **copies)
    assert (study.case.name, cost_over_time(study)) == ("3-unit system", approx(120 * 10))


def test_the_line_names_fields_that_are_lost_and_a_question_that_is_open():
    study = after(FIRST, units=UNITS, more="name,co2\nCoal,0.9\nGas,0.4\nWind,0\n")
    assert "any longer" not in taken(study, units=DEARER).line
    assert "No unit has co2 any longer." in taken(reopened(study), units=DEARER).line
    assert "on the Time series page" in taken(study, zones="hour,East,West\n1,6,7\n2,6,7\n").line
    assert "on the Time series page" not in taken(study, load=TUESDAY).line


@pytest.mark.parametrize("stored", [lambda study: study, reopened])
def test_corrected_units_keep_the_prices_in_use_and_other_units_ask(stored):
    study = after(FIRST, burners=BURNERS, fuels=FUELS).with_case(demand_mw=150)
    study = stored(after(study, gas="fuel,price ($/MMBtu)\ngas,6\n"))
    result = taken(study, burners=BURNERS.replace(",7", ",8"))
    assert cost(result.study) == approx(100 * 20 + 50 * 48)
    assert "The fuel prices in use stay for coal" in result.line
    for other in (BURNERS.replace("gas", "oil"), BURNERS.replace("Big", "A").replace("Small", "B")):
        with pytest.raises(InputError, match="no fuel price"):
            after(study, other=other)


def test_prices_in_use_keep_their_unit():
    study = after(FIRST, burners=BURNERS, fuels=FUELS.replace("MMBtu", "GJ"))
    study = reopened(study.with_case(demand_mw=150))
    assert cost(after(study, burners=BURNERS)) == approx(3750 * 1.055056, rel=1e-6)


def test_maxima_by_themselves_are_set_on_the_units_and_an_odd_header_is_asked_about():
    study = after(FIRST, units=UNITS).with_case(demand_mw=200)
    assert cost(after(study, sizes="name,p_max\nCoal,130\n")) == approx(1300 + 20 * 50)
    assert cost(after(after(study, sizes="name,p_max\nCoal,130\n"), units=UNITS)) == approx(3500)
    with pytest.raises(InputError, match="No column was recognised"):
        after(study, odd="name,p_max,xyz\nCoal,130,5\nGas,100,9\nWind,50,0\n")


def test_a_table_of_stores_by_itself_gives_what_it_gives_with_the_units():
    gen = (
        "GEN UID,Unit Type,PMax MW,PMin MW,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,HR_avg_0,"
        "HR_incr_1,Pump Load MW,Storage Roundtrip Efficiency\n"
        "T,CT,200,0,2,0,1,0,10000,0,0\nB,STORAGE,10,0,0,0,1,0,0,10,81\n"
    )
    storage = "GEN UID,Max Volume GWh,Initial Volume GWh,position\nB,0.02,0.01,head\n"
    study = after(FIRST, gen=gen)
    for volume, energy_mwh in (("0.02", 20), ("0.03", 30)):
        study = after(study, storage=storage.replace("0.02", volume))
        fleet = study.case.fleet
        assert (fleet.curves.p_min[1], fleet.energy_mwh[1]) == approx((-10, energy_mwh))
        assert not any("without storage.csv" in each for each in study.case.not_kept)
    with pytest.raises(InputError, match="together with the units"):
        after(reopened(study), storage=storage)


def test_units_whose_names_are_spelt_another_way_keep_their_series_and_scenarios():
    study = after(FIRST, units=UNITS, load=TUESDAY, wind=WIND)
    study = after(study.with_scenario(Scenario("calm", out=["Wind"])), export=DEARER.upper())
    assert cost_over_time(study) == approx(180 * 20)
    assert study.scenarios[0].out == ("WIND",)


def test_a_whole_case_says_that_it_replaces_the_network_too():
    files = [Source.at(FAULTS / "angle.m")]
    study = study_from_files(files, Answers(), FIRST).study
    assert "The network is the file's too." in study_from_files(files, Answers(), study).line
    assert "network" not in taken(on_a_network(), units=DEARER).line


def test_series_that_come_later_choose_a_period_as_if_they_had_come_with_the_units():
    together = after(FIRST, units=UNITS, load=TUESDAY, wind=WIND)
    first = taken(after(FIRST, units=UNITS), load=TUESDAY)
    later = after(first.study, wind=WIND)
    assert "The dispatch is now that of period 2027-01-05 01:00." in first.line
    for study in (together, later, later.reset(), reopened(later).reset()):
        assert (study.case.period, study.demand_mw, cost(study)) == (1, 120, approx(90 * 10))


def test_a_demand_that_was_set_stays_and_chooses_the_period_of_later_series():
    study = after(after(FIRST, units=UNITS).with_case(demand_mw=95.0), load=TUESDAY, wind=WIND)
    assert (study.case.period, study.demand_mw, cost(study)) == (0, 95, approx(85 * 10))


def test_a_period_that_was_cleared_stays_so_and_the_result_says_what_it_leaves_out():
    study = after(after(FIRST, units=UNITS), load=TUESDAY).with_period(None)
    study = after(study, wind=WIND)
    assert study.case.period is None
    sentence = "The MW available in the case's profile are not applied to Wind."
    assert sentence in nedpf.solve(study.one_period).not_kept


def test_with_no_period_the_result_says_that_the_series_of_the_reserves_are_not_applied():
    study = after(after(FIRST, units=UNITS), reserves="reserve,requirement_mw\nSpin,5\n")
    study = after(study, load="hour,demand,Spin (requirement)\n1,100,20\n").with_period(None)
    assert "as in their table" in " ".join(nedpf.solve(study.one_period).not_kept)


def test_a_reserves_series_may_come_before_its_table():
    flex = "time,Flex Up\n2027-01-05 00:00,7\n2027-01-05 01:00,9\n"
    study = after(after(FIRST, units=UNITS, load=TUESDAY, wind=WIND), day_Flex_Up=flex)
    profile = after(study, reserves="reserve,requirement_mw\nFlex Up,5\n").profile
    assert profile.demand_mw.tolist() == [100, 120]
    assert profile.available_mw.tolist() == [[10], [30]]
    assert profile.reserve_requirements.columns["Flex Up"].tolist() == [7, 9]
