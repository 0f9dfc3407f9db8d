"""The version, kept below every package so that none imports the top level."""

__version__ = "0.3.0"
