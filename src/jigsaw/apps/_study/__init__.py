"""Whole studies: every participant analysed, and one table of their days. docs/guides/studies.md has the details."""
