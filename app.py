"""The dashboard's entry point: `streamlit run app.py`."""

from nedpf.ui import first_load

with first_load.slow_imports():
    from nedpf.ui.shell import navigation

navigation().run()
