"""Prices as markets publish them. All the figures are made up."""

import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.profile.demand import DemandUnknownError
from nedpf.io.profile.reader import read_files
from tests.support import case_of

CELL = case_of(name=["Cell"], p_min=[-1], p_max=[1], b=[0], energy_mwh=[2], energy_start_mwh=[0])
HOURS = pd.date_range("2026-05-04", periods=4, freq="h")
HUBS = (
    "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag\n"
    "05/14/2026,01:00,HB_EAST,20,N\n05/14/2026,01:00,HB_WEST,21,N\n"
    "05/14/2026,02:00,HB_EAST,35,N\n05/14/2026,02:00,HB_WEST,36,N"
)
BESIDE_A_DEMAND = (
    "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE\n"
    "SA1,2026/05/04 00:30:00,1400,20,TRADE\nSA1,2026/05/04 01:00:00,1350,35,TRADE"
)


def read(text, *chosen, name="day.csv"):
    return read_files([Source(name, text.encode())], CELL, chosen)


@pytest.mark.parametrize(
    "text",
    [
        "spot\n20\n35",
        "hour,RRP\n1,20\n2,35",
        "hour,DA_LMP,temperature\n1,20,8\n2,35,9",
        "hour,Node 7 (c/kWh)\n1,2\n2,3.5",
        "Datum;Preis [€/MWh];Volume (MWh)\n04.05.2026 00:00;20,0;900\n04.05.2026 01:00;35,0;950",
        "MTU (CET/CEST),Day-ahead Price [EUR/MWh],Currency,BZN|DE-LU\n"
        "04.05.2026 00:00 - 04.05.2026 01:00,20,EUR,\n04.05.2026 01:00 - 04.05.2026 02:00,35,EUR,\n"
        "04.05.2026 02:00 - 04.05.2026 03:00,n/e,,",
        "datetime_beginning_utc,pnode_id,system_energy_price_da,total_lmp_da,congestion_price_da,"
        "marginal_loss_price_da\n5/14/2026 4:00:00 AM,7,18,20,1.5,0.5\n"
        "5/14/2026 5:00:00 AM,7,33,35,1.5,0.5",
    ],
)
def test_a_price_is_never_a_demand(text):
    profile = read(text).profile
    assert (profile.market_price, profile.demand_mw.any()) == (approx([20, 35]), False)


def test_a_file_that_is_called_so_holds_prices():
    assert read("hour,DE\n1,20\n2,35", name="prices_2026.csv").profile.market_price[1] == 35


def test_of_several_prices_the_user_chooses_one():
    with pytest.raises(DemandUnknownError) as asked:
        read(HUBS)
    assert asked.value.choices == ["HB_EAST", "HB_WEST"]
    assert read(HUBS, "HB_WEST").profile.market_price == approx([21, 36])
    with pytest.raises(nedpf.InputError, match="not summed"):
        read(HUBS, "HB_EAST", "HB_WEST")


def test_a_price_beside_a_demand_is_named_and_may_be_chosen():
    profile = read(BESIDE_A_DEMAND).profile
    assert (profile.demand_mw[0], "RRP" in profile.not_kept[0]) == (1400, True)
    assert read(BESIDE_A_DEMAND, "RRP").profile.market_price == approx([20, 35])


def test_energy_in_a_longer_row_is_spread_over_its_periods():
    times = ("00:00", "01:00", "02:00", "02:30", "03:00")
    rows = "".join(f"2026-05-04 {time},10\n" for time in times)
    assert read(f"time,load (MWh)\n{rows}").profile.demand_mw == approx([10] * 4 + [20] * 3)


def test_a_series_is_read_by_its_name():
    prices = pd.Series([20, 10, 50, 70], HOURS, name="price")
    assert nedpf.solve_profile(CELL, prices).total_cost == approx(-90)
    load = pd.Series([200, 300, 400, 500], HOURS, name="load (kW)")
    assert nedpf.solve_profile(case_of(p_max=[600], b=[200]), load).total_cost == approx(280)


def test_only_a_fleet_with_no_costs_takes_the_currency_of_the_prices():
    prices = pd.DataFrame({"price (EUR/MWh)": [20, 10, 50, 70]}, HOURS)
    run = nedpf.solve_profile(CELL, prices)
    assert (run.total_cost, run.case.currency, run.not_kept) == (approx(-90), "EUR", ())
    run = nedpf.solve_profile(case_of(p_max=[1], b=[30]), prices)
    assert (run.case.currency, "Exchange rates" in run.not_kept[0]) == ("$", True)


def test_a_frame_in_mwh_takes_the_step_that_is_given():
    case = case_of(p_max=[100, 100], b=[10, 50])
    run = nedpf.solve_profile(case, pd.DataFrame({"demand (MWh)": [40, 60]}), step_h=0.5)
    assert run.total_cost == approx(1400)
