"""PyPSA's export. PyPSA itself gives each cost here on the same files."""

import shutil

import pytest
from pytest import approx

import nedpf
from tests.support import EXAMPLES, SAMPLES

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
        ({"loads": "name,bus\nL,Nowhere"}, "no such bus"),
        ({"loads-p_set": ",Town\n0,5"}, "1 rows for 3 snapshots"),
        ({"snapshots": weights(1, 1.00001, 1)}, "weights differ"),
        ({"snapshots": ",period,timestep\n0,2030,a\n1,2040,a\n2,2040,b"}, "investment periods"),
    ],
)
def test_what_cannot_be_read_is_refused(tmp_path, texts, words):
    with pytest.raises(nedpf.InputError, match=words):
        changed(tmp_path, **texts)
