"""Where compiled kernels are kept, when the first choice will not do."""

from pathlib import Path

import nedpf
from nedpf.base.compiled import cache, compiler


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
