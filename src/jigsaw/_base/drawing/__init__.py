"""Timelines as pictures. Only `plot` loads Matplotlib."""
