from tests.support import in_a_fresh_process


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
    assert in_a_fresh_process(code).split() == ["False", "True"]
