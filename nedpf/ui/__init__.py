"""The Streamlit pieces that pages are laid out from. Pages call nothing else of ours."""
