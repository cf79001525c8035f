import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.io.fleet.costs import free_units_sentence
from nedpf.io.fleet.writer import TEMPLATE
from nedpf.reports.wording import full_load_costs
from tests.io.support import cost_of
from tests.support import read


@pytest.mark.parametrize(
    ("text", "demand", "cost"),
    [
        ("name,Pmax,MW1,Price1,MW2,Price2\nA,100,60,10,100,30", 80, 1200),
        ("name,Pmin,Pmax,Block 1 (MW),Block 1 ($/MWh),no-load cost\nA,20,80,60,10,5", 50, 505),
        ("name,p_max,Heat rate (GJ/MWh),Fuel price ($/GJ)\nA,100,8,5", 10, 400),
        (
            "name,p_max,a (MBtu/MW^2h),b (MBtu/MWh),c (MBtu/h),fuel price\nA,100,0.01,8,100,2",
            10,
            362,
        ),
        ("name,p_max,Fuel cost\nA,100,C(P) = 0.01P² + 8P - 5", 10, 76),
        ("name,Max (kW),a,b,c\nA,500,0.0001,0.2,5", 0.1, 26),
        ("name,p_max,marginal_cost\nGas,100,40\nWind,30,", 50, 800),
        ("Name,Capacity (kWp),Cost ($/kWh)\nPV,800,0.2", 0.8, 160),
        ("Name,Capacity (summer) (kW net),price_per_mwh\nPV,800,20", 0.8, 16),
        ("name,Min load (% of Pmax),Pmax,Cost (SEK/MWh)\nA,40,400,2\nB,0,400,1", 200, 360),
        (",kW,kW,$/kWh\nname,Min,Max,Cost\nDG,100,800,0.21", 0.8, 168),
        ("name,Max (kW),cost function\nDG,800,5+0.21P", 0.8, 173),
        ("name,pmin,pmax,cost\nSteam,20,60,10\n,60,100,10\nGas,0,80,20", 150, 2000),
        ("name,pmax,cost\nA,50,20\nB,50,30\nCoal Total,100,1\nC,50,40\nAll units,150,1", 120, 3300),
        ("Unit,Pmin,Pmax,a1,a2,a3\n1,100,600,561,7.92,0.001562", 100, 1368.62),
        ("Unit,Pmin,Pmax,k1,k2,k3\n1,100,600,0.001562,7.92,561", 100, 1368.62),
        ("name,pmax,mw1,price1,mw2,price2,marginal_cost\nA,100,50,10,50,30,20", 60, 800),
        ("name,pmax,a,b,c,alpha ($/h),beta ($/MWh)\nA,100,0.01,1,9,100,20", 10, 300),
        ("name,pmax,Fuel cost ($/MWh),Fixed cost ($/kW)\nA,100,30,20", 10, 300),
        ("name,pmax,cost function\nA,100,2x10^3+18P1+0.01P1^2", 10, 2181),
        ("name,pmax,a,b,c,d ($/h),e (rad/MW)\nA,100,0.01,8,100,50,0.1", 10, 181 + 50 * np.sin(1)),
        ("name,p_nom,Marginal cost ($),stand_by_cost\nGas,100,40,0\nWind,30,,0", 50, 800),
        (TEMPLATE, 50, 0.0042 * 1600 + 18.6 * 40 + 410 + 2.1 + 243 + 120),
    ],
)
def test_ways_to_give_a_cost(text, demand, cost):
    assert cost_of(text, demand) == approx(cost)


def test_a_stepped_heat_rate_as_in_rts_gmlc():
    case = read(
        "GEN UID,Bus ID,Fuel,PMax MW,PMin MW,Ramp Rate MW/Min,Fuel Price "
        "$/MMBTU,Output_pct_0,Output_pct_1,"
        "Output_pct_2,HR_avg_0,HR_incr_1,HR_incr_2,VOM,Emissions CO2 Lbs/MMBTU\n"
        "CT,1,Oil,20,8,3,10,0.4,1,NA,13000,9000,NA,1,160\nW,2,Solar,5,0,5,0,0.2,1,NA,0.8,1.05,NA,0,0\n"
    )
    assert nedpf.solve(case, 15).cost == approx(8 * 130 + 2 * 90 + 10)
    assert (case.fleet.ramp_up[0], case.fleet.co2[0]) == approx((180, 10.6 * 160 * 0.45359237e-3))
    assert case.not_kept[0] == free_units_sentence("W")


def test_heat_rates_that_do_not_suit_their_header_are_asked_about():
    text = "name,PMax,fuel price,Output_pct_0,Output_pct_1,HR_avg_0,HR_incr_1\nA,100,3,0,1,0,9.5"
    with pytest.raises(nedpf.InputError, match="Btu/kWh"):
        read(text)
    assert cost_of(text.replace("incr_1", "incr_1 (MMBtu/MWh)"), 10) == approx(285)


def test_a_marginal_cost_is_never_multiplied_by_a_fuel_price():
    assert cost_of("name,Pmax,marginal cost,quadratic,fuel price\nA,100,20,0.1,3", 10) == approx(
        210
    )


def test_the_cost_at_full_load_shows_how_a_unit_was_read():
    case = read("name,Pmax,c2,c1,c0 (€/h)\nOil,50,0,90,0\nCoal,100,0.01,20,300\nPump,0,0,5,0")
    assert full_load_costs(case) == "Cost at full load, in €/MWh. Coal: 24.00 · Oil: 90.00"
    many = read("p_max,b\n" + "".join(f"10,{b}\n" for b in range(9)))
    assert full_load_costs(many, 2).endswith("G1: 0.00 · 7 more · G9: 8.00")
