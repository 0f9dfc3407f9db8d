"""Labelled recordings: reading them, checking them, and their features."""
