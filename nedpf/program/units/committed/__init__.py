"""Units that the program switches on and off. docs/method.md has its equations together."""
