"""Results as tables, text, JSON and workbooks."""
