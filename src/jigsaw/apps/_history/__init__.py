"""Reads the server's history, for the server itself and for `analyze`."""
