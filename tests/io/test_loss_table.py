import pytest
from pytest import approx

import nedpf
from nedpf.io.cells.source import Source
from nedpf.io.loss_table import loss_sheets, read_losses
from tests.io.support import SAADAT, sheets
from tests.support import FAULTS


def test_labelled_loss_rows_are_matched_by_name():
    losses, _ = read_losses(sheets("G3,3,0,0\nG1,0,1,0\nG2,0,0,2\nB0,30,10,20"), SAADAT.fleet)
    assert (losses.b.diagonal().tolist(), losses.b0.tolist()) == ([1, 2, 3], [10, 20, 30])


def test_per_unit_coefficients_on_a_stated_base():
    text = (
        "# base 100 MVA\n,G1,G2,G3\nG1,0.0218,0.0093,0.0028\nG2,0.0093,0.0228,0.0017\n"
        "G3,0.0028,0.0017,0.0179\nB0,0.0003,0.0031,0.0015\nB00,0.00030523\n"
    )
    losses, notes = read_losses(sheets(text), SAADAT.fleet)
    assert (*losses.b.ravel(), *losses.b0, losses.b00) == approx(
        (*SAADAT.losses.b.ravel(), *SAADAT.losses.b0, 0.030523)
    )
    assert "per unit on 100 MVA" in " ".join(notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,2\n3,4\n", "needs 3 rows"),
        ("B (x 1e-4)\n1,0,0\n0,1,0\n0,0,1\n", "common factor"),
        ("per unit\n1,0,0\n0,1,0\n0,0,1\n", "State the base"),
        ("1,0,0\n0,1\n0,0,1\n", "Line 2"),
        ("1,0,0\n0,x,0\n0,0,1\n", "Line 2, column 2"),
    ],
)
def test_a_loss_file_of_the_wrong_shape_is_refused(text, words):
    with pytest.raises(nedpf.InputError, match=words):
        read_losses(sheets(text), SAADAT.fleet)


@pytest.mark.parametrize("name", ["counted_losses.txt", "scaled_losses.m", "indexed_losses.csv"])
def test_a_matrix_is_found_among_other_things(name):
    result = nedpf.solve(nedpf.load_case(FAULTS / "three.csv"), 290, losses=FAULTS / name)
    assert result.cost == pytest.approx(6139.0141, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "b0", "b00"),
    [
        ("B = 10^-4 x\n1 0 0\n0 2 0\n0 0 3\n", [0, 0, 0], 0),
        (
            "a=[1 2 3];\nB=[1 0 0;0 2 0;0 0 3]*1e-4;\nB0=[1;2;3]/100;\nB00=0.5;",
            [0.01, 0.02, 0.03],
            0.5,
        ),
    ],
)
def test_a_factor_is_multiplied_out(text, b0, b00):
    fleet = nedpf.load_case(FAULTS / "three.csv").fleet
    losses, _ = read_losses(loss_sheets(Source("pasted", text.encode())), fleet)
    assert losses.b.diagonal().tolist() == [1e-4, 2e-4, 3e-4]
    assert (losses.b0.tolist(), losses.b00) == (b0, b00)
