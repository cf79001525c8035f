"""The dashboard's entry point: `streamlit run app.py`."""

from nedpf.ui.shell import navigation

navigation().run()
