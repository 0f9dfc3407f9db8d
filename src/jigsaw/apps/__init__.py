"""Whole jobs built on the readers and the pipelines."""

from .analysis import Analysis, analyze
from .diary import Episode
from .profile import Profile

__all__ = ["Analysis", "Episode", "Profile", "analyze"]
