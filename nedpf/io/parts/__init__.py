"""A case as a set of tables, from files, sheets, a folder or a zip."""
