"""A network as PyPSA exports it to CSV files, read by its documentation."""
