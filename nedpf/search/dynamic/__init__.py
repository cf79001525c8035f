"""The trade between a unit and a slack, made for all periods at once."""
