"""The Streamlit pieces that pages are laid out from."""
