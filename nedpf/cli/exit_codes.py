"""What the command returns to the shell."""

ANSWERED = 0
BAD_INPUT = 2
NO_ANSWER = 3
INTERRUPTED = 130
