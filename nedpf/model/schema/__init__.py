"""Each input, option and result, declared once. Every format follows from these."""
