"""Whole jobs built on the readers and the pipelines."""

from .analysis import Analysis, analyze

__all__ = ["Analysis", "analyze"]
