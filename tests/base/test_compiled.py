import os

from nedpf.base import progress
from nedpf.base.compiled import cache, compiler


def test_compiling_a_kernel_is_reported_once():
    def double(x):
        return 2 * x

    double.__module__, reports = "nedpf.base.compiled", []
    with progress.watching(lambda text, _: reports.append(text)):
        fresh = compiler.numba.njit(double)
        assert (fresh(1), fresh(2)) == (2, 4)
    assert reports == [progress.COMPILING]


def test_kernels_are_cached_elsewhere_when_the_package_cannot_be_written_to(tmp_path, monkeypatch):
    (tmp_path / "__pycache__").write_text("A file in the way stops even root.")
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    monkeypatch.setattr(os, "environ", {"XDG_CACHE_HOME": str(tmp_path / "cache")})
    assert cache.usable_folder("").parent == tmp_path / "cache" / "nedpf"
