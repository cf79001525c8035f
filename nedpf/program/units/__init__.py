"""The two formulations of a unit: with its state settled, or committed by the program."""
