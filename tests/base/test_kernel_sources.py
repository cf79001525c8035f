"""Which files the kernel cache depends on."""

from functools import partial

import pytest

from nedpf.base.compiled import cache
from nedpf.paths import PACKAGE
from tests.kernel_dependencies import kernel_sources

FILES = {
    "base.py": "SCALE = 2.0\n",
    "constants.py": "from pack.base import SCALE\nLOW, HIGH = 0.0, 3 * SCALE\n",
    "tuples.py": "from typing import NamedTuple\nclass Pair(NamedTuple):\n    a: float\n",
    "aliases.py": "from typing import TypeAlias\nNumber: TypeAlias = float\n",
    "words.py": "GREETING = 'hello'\n",
    "relay.py": "from pack.base import SCALE\n",
}


def write_package(folder, imports, kernel):
    package = folder / "pack"
    (package / "deep").mkdir(parents=True)
    for name, text in FILES.items():
        (package / name).write_text(text)
    source = f"{imports}\nfrom pack.words import GREETING\n@kernel\n{kernel}\n"
    (package / "deep" / "fast.py").write_text(source + "def plain(): return GREETING\n")
    return package


@pytest.mark.parametrize(
    ("imports", "kernel", "expected"),
    [
        ("from pack.base import SCALE", "def f(): return SCALE", {"base"}),
        ("from ..base import SCALE as S", "def f(): return S", {"base"}),
        ("from pack import base", "def f(): return base.SCALE", {"base"}),
        ("import pack.base", "def f(): return pack.base.SCALE", {"base"}),
        ("from pack.relay import SCALE", "def f(): return SCALE", {"relay", "base"}),
        ("from pack.constants import HIGH", "def f(): return HIGH", {"constants", "base"}),
        ("from pack.tuples import Pair", "def f(pair: Pair): return pair.a", {"tuples"}),
        ("from pack.aliases import Number", "def f(x: Number): return x", set()),
    ],
)
def test_sources_are_the_files_that_a_kernel_draws_on(tmp_path, imports, kernel, expected):
    package = write_package(tmp_path, imports, kernel)
    assert {path.stem for path in kernel_sources(package)} == {"fast", *expected}


def test_the_cache_moves_with_a_kernel_or_its_constant_and_with_nothing_else(tmp_path, monkeypatch):
    package = write_package(tmp_path, "from pack.base import SCALE", "def f(): return SCALE")
    monkeypatch.setattr(cache, "PACKAGE", package)
    monkeypatch.setattr(cache, "_COMPILED_IN", ("base.py",))
    monkeypatch.setattr(cache, "digest", cache.digest.__wrapped__)
    folder = partial(cache.usable_folder, "")
    first = folder()
    (package / "words.py").write_text("GREETING = 'good day'\n")
    assert folder() == first
    (package / "base.py").write_text("SCALE = 3.0\n")
    second = folder()
    assert second != first
    (package / "deep" / "fast.py").write_text("\n@kernel\ndef f(): return 1\n")
    assert folder() not in (first, second)


def test_the_digest_covers_what_the_kernels_draw_on_and_no_more():
    expected = {PACKAGE / "base" / "compiled" / "compiler.py", *kernel_sources(PACKAGE)}
    assert set(cache._sources()) == expected, "Bring cache._COMPILED_IN up to date."
