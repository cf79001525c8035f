"""Which files the kernel cache depends on."""

from nedpf.base.compiled import cache
from nedpf.paths import PACKAGE


def test_the_cache_moves_with_any_file_in_a_folder_of_kernels(tmp_path, monkeypatch):
    for name in ("model/deep/constants.py", "ui/words.py"):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text("SCALE = 2.0\n")
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    monkeypatch.setattr(cache, "digest", cache.digest.__wrapped__)
    first = cache.usable_folder("")
    (tmp_path / "ui/words.py").write_text("SCALE = 3.0\n")
    assert cache.usable_folder("") == first
    (tmp_path / "model/deep/constants.py").write_text("SCALE = 3.0\n")
    assert cache.usable_folder("") != first


def test_every_kernel_is_in_a_folder_that_is_hashed():
    kernels = {path for path in PACKAGE.rglob("*.py") if b"\n@kernel" in path.read_bytes()}
    assert kernels
    assert kernels <= set(cache._sources())
