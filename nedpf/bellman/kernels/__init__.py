"""The compiled part. It knows arrays alone, and imports nothing above `base`."""
