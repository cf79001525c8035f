"""One block of variables and rows for each kind of limit."""
