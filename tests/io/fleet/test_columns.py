import pytest
from pytest import approx

from nedpf import InputError
from nedpf.io.fleet.columns.questions import UnknownColumnsError
from nedpf.io.fleet.writer import fleet_csv
from tests.support import read


def unit_of(text, name="fleet.csv", **answers):
    """The first unit's minimum, maximum, a, b and c."""
    ranges = read(text, name, **answers).fleet.curves.ranges
    return ranges[["lo", "hi", "a", "b", "c"]][0].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "Kraftwerk;Mindestleistung (MW);Nennleistung (MW);Grenzkosten (€/MWh)\nA;40;200;25",
        "Centrale;Puissance minimale;Puissance installée;Coût marginal\nA;40;200;25",
        "Unidad,Potencia mínima,Potencia máxima,Costo variable\nA,40,200,25",
        "Usina,Geração mínima,Capacidade instalada,Custo variável\nA,40,200,25",
        "id,P_{i}^{min},P_{i}^{max},c_var\nA,40,200,25",
        "name,Pmin,Pmax,cost\nA,40 MW,200 MW,25 $/MWh\nB,0 MW,1 GW,9 $/MWh",
        "name,Pmin,Pmax,cost\nA,40000 kW,0.2 GW,2.5 ct/kWh",
        "name,Pmin (W),Pmax (W),cost ($/MWh)\nA,4e7,2e8,25",
        "name,Pmin,Pmax,cost_per_mwh,co2_per_mwh\nA,40,200,25,820",
        "name,Pmin,Pmax,cost\nA,0.2,200,25",
        "name,Pmin,Pmax,cost\nA,20%,200,25",
        "name,min load factor,Pmax,cost\nA,20,200,25",
        "name,Pmin,Pmax,CF,cost\nA,40,400,0.5,25",
        "name,Pmin,Pmax,Availability,cost\nA,40,400,0.5,25",
        "name,Pmin,Pmax,Capacity factor,cost\nA,40,400,50,25",
        "name,Pmin,Pmax,fuel price (EUR/MWh),efficiency,VOM\nA,40,200,12,0.5,1",
        "name,Pmin,Pmax,Brennstoffpreis (€/MWh_th),Wirkungsgrad\nA,40,200,10,40",
        "name,Pmin,Pmax,fuel price ($/GJ),efficiency (%)\nA,40,200,2.5,36",
        "name,Pmin,Pmax,fuel cost (€/MWh_el),efficiency\nA,40,200,25,0.5",
        "name,Pmin,Pmax,cost,Owner,Lat,Year built,Qmin,NOx,Capital cost,FOR\n"
        "A,40,200,25,Us,0.05,1999,5,0.02,900,0.04",
    ],
)
def test_one_unit_in_many_spellings(text):
    assert unit_of(text) == approx((40, 200, 0, 25, 0))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("f.csv", ",U1,U2\nPmin,20,20\nPmax,200,150\na,0.004,0.006\nb,9,10\nc,300,250"),
        ("f.csv", "name,Pmin,P max,cost curve equation\nA,20,200,300 + 9P + .004P^2"),
        ("f.csv", "Pmin,Pmax,Offer Cost Coefficient b ($/MW^2h),MC,no load\n20,200,0.004,9,300"),
        ("f.csv", "P_min,P_max,C,Q,no load\n20,200,9,0.004,300"),
        ("f.txt", "% a b c Pmin Pmax\n0.004 9 300 20 200\n0.006 10 250 20 150"),
        ("f.m", "% a b c Pmin Pmax\nunits = [0.004 9 300 20 200\n0.006 10 250 20 150];"),
        (
            "f.m",
            "a = [0.004 0.006];\nb = [9 10]';\nc = [300; 250];\nPmin=[20 20];\nPmax=[200 150];",
        ),
    ],
)
def test_one_polynomial_in_many_layouts(name, text):
    assert unit_of(text, name) == approx((20, 200, 0.004, 9, 300))


@pytest.mark.parametrize("end", [" * k;", " + 2;", ";\nunits(:, 1) = 5;"])
def test_a_matrix_that_its_script_changes_is_refused(end):
    with pytest.raises(InputError, match="it changes units"):
        read(f"% Pmax cost\nunits = [200 9; 100 8]{end}", "f.m")


def test_a_cell_in_a_unit_of_another_kind_is_refused():
    with pytest.raises(InputError, match="200 MWh"):
        read("name,Pmax,cost\nA,100 MW,9\nB,200 MWh,9")


def test_ramps_are_shares_unless_native_or_mapped():
    text = "name,Pmax,cost,{}\nA,400,20,0.25"
    assert read(text.format("RampUp")).fleet.ramp_up[0] == 100
    assert read(text.format("X"), columns={"X": "ramp_up_pu"}).fleet.ramp_up[0] == 100
    assert read(text.format("RampUp"), columns={"RampUp": "ramp_up"}).fleet.ramp_up[0] == 0.25
    assert read(fleet_csv(read(text.format("ramp_up")).fleet)).fleet.ramp_up[0] == 0.25


def test_an_initial_output_beside_ramps_is_the_previous_one():
    assert read("name,Pmax,cost,Ramp,Initial power\nA,400,20,50,120").fleet.p_prev[0] == 120


@pytest.mark.parametrize(
    ("text", "label", "field"),
    [
        ("Pmax,cost,Z\n200,20,0.02", "Z", "a"),
        ("Pmax,c2,c1,Z\n200,0.02,20,300", "Z", "c"),
        ("Pmax,cost,Ramp hourly\n200,20,30", "Ramp hourly", "ramp"),
        ("Pmax,cost,ramp,Prev hour MW\n200,20,30,90", "Prev hour MW", "p_prev"),
        ("Pmax,cost,Summer CF\n200,20,0.4", "Summer CF", "p_max_pu"),
        ("Pmax,VarCost,fuel price,efficiency\n200,2,30,0.5", "VarCost", "vom"),
        ("Pmax,cost,Pmin\n10,20,0.5", "Pmin", "p_min"),
    ],
)
def test_a_column_that_may_matter_is_a_question_that_a_mapping_ends(text, label, field):
    with pytest.raises(UnknownColumnsError) as caught:
        read(text)
    assert caught.value.guesses == {label: field}
    for answer in (field, ""):
        assert len(read(text, columns={label: answer}).fleet) == 1


def test_a_count_repeats_its_row():
    fleet = read("name,Pmax,cost,No. of units\nA,50,9,2\nB,70,20,\nC,90,5,0").fleet
    assert (fleet.names, fleet.curves.p_max.tolist()) == (("A 1", "A 2", "B"), [50, 50, 70])
    with pytest.raises(InputError, match="whole number"):
        read("name,Pmax,cost,count\nA,50,9,2.5")


def test_a_capacity_beside_a_count_may_be_that_of_them_all():
    text = "name,Installed capacity,cost,count\nA,50,9,2"
    with pytest.raises(UnknownColumnsError, match="or of them all"):
        read(text)
    assert [len(read(text, columns={"count": key}).fleet) for key in ("count", "")] == [2, 1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,p_max,b,price\nA,100,10,3", "both seem to be the linear cost"),
        ("No. of units,Pmax,cost\n1,50,9\n2,60,8\n3,70,7", "or of them all"),
        ("kW,slope (L/kWh),intercept (L/h),fuel price\n100,,8,1.2", "it is blank"),
    ],
)
def test_where_headers_and_values_disagree_nothing_is_assumed(text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_a_share_a_little_above_1_is_a_slip_and_no_percentage():
    with pytest.raises(InputError, match="an efficiency must be"):
        read("name,Pmax,fuel price,efficiency\nA,200,12,3.8")
