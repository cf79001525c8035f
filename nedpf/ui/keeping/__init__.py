"""Keeping the user's work in their own browser, so that it outlives a session and a server."""
