"""PyPSA's export. PyPSA itself gives each cost here on the same files."""

import shutil

import pytest
from pytest import approx

import nedpf
from tests.support import EXAMPLES, FAULTS, SAMPLES

EXPORT = EXAMPLES / "pypsa"


def changed(folder, **texts):
    shutil.copytree(EXPORT, folder, dirs_exist_ok=True)
    for stem, text in texts.items():
        (folder / f"{stem}.csv").write_text(text)
    return nedpf.load_case(folder)


def weights(*hours):
    rows = (f"{k},2030-01-01 0{k}:00:00,{h},{h},{h}\n" for k, h in enumerate(hours))
    return ",snapshot,objective,stores,generators\n" + "".join(rows)


@pytest.mark.parametrize(
    ("hours", "cost"), [((1, 1, 1), 19675.86), ((3, 3, 3), 59170.79), ((1, 2, 3), 54590.47)]
)
def test_it_costs_what_pypsa_finds(tmp_path, hours, cost):
    run = nedpf.solve_profile(changed(tmp_path, snapshots=weights(*hours)), line_limits=True)
    assert (set(run.status), run.total_cost) == ({"optimal"}, approx(cost, abs=0.01))


def test_all_its_files_picked_by_hand_are_read_as_the_folder_is(tmp_path):
    (tmp_path / "crs.json").write_text('{"_crs": "EPSG:4326"}')
    (tmp_path / "meta.json").write_text("{}")
    folder = changed(tmp_path)
    picked = nedpf.load_case(sorted(tmp_path.iterdir()))
    assert (picked.fleet.names, picked.not_kept) == (folder.fleet.names, folder.not_kept)
    with pytest.raises(nedpf.InputError, match=r"crs\.json is not a pglib-uc instance"):
        nedpf.load_case([SAMPLES / "clean.csv", tmp_path / "crs.json"])


def test_what_is_not_modelled_is_named(tmp_path):
    case = changed(
        tmp_path,
        buses=(EXPORT / "buses.csv").read_text() + "Heat,1,heat\n",
        links=(EXPORT / "links.csv").read_text() + "Pump,City,Heat,10,0,3\n",
        global_constraints="name,constant\nco2_limit,100\n",
    )
    said = " ".join(case.not_kept)
    assert all(
        name in said for name in ("carriers are left out: heat", "Pump", "global_constraints")
    )


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        ({"lines": "name,bus0,bus1,type\nL,North,East,Wire"}, "no standard type"),
        ({"generators": "name,bus,p_nom,marginal_cost\nG,City,9,inf"}, "marginal_cost"),
        ({"scenarios": "scenario,weight\nlow,1"}, "has scenarios"),
        ({"loads": "name,bus\nL,Nowhere"}, "no such bus"),
        ({"loads-p_set": ",Town\n0,5"}, "1 rows for 3 snapshots"),
        ({"snapshots": weights(1, 1.00001, 1)}, "weights differ"),
        ({"snapshots": ",period,timestep\n0,2030,a\n1,2040,a\n2,2040,b"}, "investment periods"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, texts, words):
    with pytest.raises(nedpf.InputError, match=words):
        changed(tmp_path, **texts)


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("min_series", 10800),
        ("inf", 6800),
        ("p_set_zero", 20000),
        ("generator_weights", 12000),
        ("first_loss", 6470),
        ("angle", 9931.564),
        ("shift", 3917.043),
        ("link_zero", 20000),
    ],
)
def test_an_attribute_is_applied(name, cost):
    case = nedpf.load_case(FAULTS / f"pypsa_{name}")
    run = nedpf.solve_profile(case, line_limits=case.network is not None)
    assert (set(run.status), run.total_cost) == ({"optimal"}, approx(cost, abs=1e-3))
    assert case.not_kept == ()


@pytest.mark.parametrize(
    ("name", "words"),
    [("drain", "inflow is below 0"), ("burns", "at once"), ("shifter", "phase_shift_max")],
)
def test_what_pypsa_does_otherwise_is_named(name, words):
    assert words in " ".join(nedpf.load_case(FAULTS / f"pypsa_{name}").not_kept)


def one_bus(folder, **texts):
    """50, 120, 80 and 150 MW, from 100 MW at 10 $/MWh and then at 50."""
    shutil.copytree(FAULTS / "pypsa_inf", folder, dirs_exist_ok=True)
    for stem, text in texts.items():
        (folder / f"{stem}.csv").write_text(text)
    return nedpf.load_case(folder)


GENERATORS = "name,bus,p_nom,marginal_cost,{}\ncheap,A,100,10,{}\ndear,A,200,50,{}"


@pytest.mark.parametrize(
    ("name", "default", "other"),
    [("e_sum_min", "-inf", "0"), ("maintainable", "False", "True")],
)
def test_an_attribute_is_named_only_where_it_is_not_the_default(tmp_path, name, default, other):
    case = one_bus(tmp_path, generators=GENERATORS.format(name, default, other))
    assert case.not_kept == (f"{name} is not applied to dear.",)


def test_before_version_1_a_static_p_set_holds_nothing(tmp_path):
    generators = GENERATORS.format("p_set", 0, 30)
    case = one_bus(tmp_path, generators=generators, network="name,pypsa_version\nold,0.27.1")
    assert (nedpf.solve_profile(case).total_cost, len(case.not_kept)) == (approx(6800), 1)


def test_a_series_of_p_set_holds_where_it_is_given(tmp_path):
    case = one_bus(tmp_path, **{"generators-p_set": ",dear\n0,40\n1,\n2,\n3,60"})
    assert nedpf.solve_profile(case).p_mw[:, 1] == approx([40, 20, 0, 60])


def test_a_p_set_that_the_unit_cannot_reach_is_named(tmp_path):
    case = one_bus(tmp_path, generators=GENERATORS.format("p_set", 101, ""))
    assert case.not_kept == ("The output is not held at p_set for cheap.",)


LINKS = "name,bus0,bus1,p_nom,efficiency,marginal_cost,p_min_pu\n"


@pytest.mark.parametrize(
    ("bus", "links", "saved"),
    [
        ("A", "", 50 * (50 - 10)),
        ("H", "both,A,H,10,1,0,-1", 20 * (50 - 10)),
        ("H", "in,A,H,20,0.8,0,0\nout,H,A,12,0.5,2,0", 12 * 50 - 24 * 2 - 30 * 10),
    ],
)
def test_a_store_is_one_unit_with_its_links(tmp_path, bus, links, saved):
    case = one_bus(
        tmp_path,
        buses="name,carrier\nA,AC" + "\nH,H2" * (bus == "H"),
        stores=f"name,bus,e_nom\ntank,{bus},30",
        links=LINKS + links,
    )
    assert (case.fleet.names[2:], case.not_kept) == (("tank",), ())
    assert nedpf.solve_profile(case).total_cost == approx(6800 - saved)


def test_a_fault_in_a_store_is_named_by_its_own_line(tmp_path):
    with pytest.raises(nedpf.InputError, match=r"(?i)line 4\b"):
        one_bus(tmp_path, stores="name,bus,e_nom,e_initial\ntank,A,30,0\n\npond,A,30,-5")


def test_a_store_that_shares_its_carriers_bus_is_named(tmp_path):
    case = one_bus(
        tmp_path,
        buses="name,carrier\nA,AC\nH,H2",
        stores="name,bus,e_nom\ntank,H,30",
        links=LINKS + "in,A,H,20,0.8,0,0",
        loads="name,bus,p_set\ntown,A,0\ntrucks,H,5",
    )
    assert "These stores are on other carriers, and are left out: tank." in case.not_kept
