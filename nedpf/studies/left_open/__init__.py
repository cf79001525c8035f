"""What outputs alone leave open, chosen to suit them best. The verifier then judges the whole."""
