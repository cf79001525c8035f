import errno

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
