"""The Streamlit pieces that pages are laid out from. Pages import nothing else of ours."""
