"""Where compiled kernels are kept, when the first choice will not do."""

from pathlib import Path

import pytest

import nedpf
from nedpf.base.compiled import cache, compiler
from tests.support import in_a_fresh_process


def folder_among(monkeypatch, *parents):
    monkeypatch.setattr(cache, "_parents", lambda _: iter(parents))
    return cache.usable_folder("")


def test_a_folder_too_deep_for_windows_is_passed_over(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "_LONGEST_PATH", len(str(tmp_path)) + 200)
    assert folder_among(monkeypatch, tmp_path / ("x" * 60), tmp_path).parent == tmp_path


def test_a_folder_that_denies_writing_is_tried_once(monkeypatch, tmp_path):
    tries = []

    def denied(path):
        tries.append(path)
        raise PermissionError

    monkeypatch.setattr(Path, "touch", denied)
    assert (folder_among(monkeypatch, tmp_path), len(tries)) == (None, 1)


def test_numbas_own_names_fit_the_room_left_for_them():
    nedpf.solve(nedpf.load_case("valve-3"))
    folder = compiler.cache_folder()
    longest = max(len(str(path.relative_to(folder))) for path in folder.rglob("*.nbc"))
    assert 1 + longest + len(".tmp.") + 16 <= cache._NUMBAS_PART_OF_A_PATH


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0), ("nbc", 200)])
def test_a_cache_that_was_cut_short_is_compiled_again(suffix, kept, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    code = (
        "from nedpf.model.curves import make_ranges, range_cost;"
        "print(range_cost(make_ranges(0, 9, b=2)[0], 3.0))"
    )
    assert in_a_fresh_process(code) == "6.0"
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:kept])
    assert in_a_fresh_process(code) == "6.0"
    assert path.stat().st_size > kept
