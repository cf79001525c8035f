import subprocess
import sys

from tests.support import ROOT


def test_garbage_is_collected_again_after_an_import_that_fails():
    code = """if True:
        import gc
        from contextlib import suppress
        from nedpf.ui import first_load
        with suppress(ImportError), first_load.slow_imports():
            print(gc.isenabled())
            raise ImportError
        print(gc.isenabled())
    """
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.split() == ["False", "True"]
