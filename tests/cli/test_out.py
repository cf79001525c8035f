import csv
import errno
import os
import sys

import numpy as np
import pytest

from nedpf.cli import main, output
from nedpf.io.cells import writer


@pytest.mark.parametrize("name", ["missing/out.csv", "folder.csv"])
def test_a_path_that_cannot_be_written_is_found_before_the_solve(name, tmp_path, capsys):
    (tmp_path / "folder.csv").mkdir()
    # The demand cannot be met, so a solve would end with 3.
    assert main(["solve", "ieee-9", "--demand", "900", "--out", str(tmp_path / name)]) == 2
    assert "cannot be written" in capsys.readouterr().err


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path, monkeypatch, capsys):
    def half_a_file(_):
        yield b"name"
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(output, "csv_file_pieces", half_a_file)
    (tmp_path / "out.csv").write_text("old")
    assert main(["solve", "ieee-9", "--out", str(tmp_path / "out.csv")]) == 2
    assert "No space left" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_pieces_join_into_one_file_with_one_mark(monkeypatch):
    monkeypatch.setattr(writer, "_CELLS_PER_PIECE", 4)
    pieces = list(
        writer.csv_file_pieces({"name": ["a", "b", "é"], "mw": np.array([1, 2.5, np.nan])})
    )
    assert b"".join(pieces) == "name,mw\r\na,1\r\nb,2.5\r\né,\r\n".encode("utf-8-sig")
    assert len(pieces) == 4


def test_one_run_writes_every_file(tmp_path):
    names = ["a.csv", "b.json", "c.xlsx"]
    assert main(["solve", "ieee-9", *(f"--out={tmp_path / name}" for name in names)]) == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == names


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere a name must be text.")
def test_a_file_whose_name_is_no_utf_8_gets_every_format(tmp_path):
    path = tmp_path / os.fsdecode(b"caf\xe9.csv")
    path.write_text("name,p_max,b\nA,100,10\n")
    outs = [f"--out={tmp_path / 'out'}{suffix}" for suffix in output.OUT_SUFFIXES]
    assert main(["solve", str(path), "--demand", "50", *outs]) == 0
    assert "caf\ufffd" in (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_commitment_is_written_without_the_solvers_last_digits(tmp_path):
    path = tmp_path / "day.csv"
    assert main(["profile", "kazarlis-10", "--periods", "1-2", "--out", str(path)]) == 0
    rows = list(csv.DictReader(path.read_text().splitlines()))
    outputs = {cell for row in rows for key, cell in row.items() if key.endswith(" (MW)")}
    assert outputs == {"0", "245", "295", "455"}
