"""Compiled kernels, built from src/_native. Private."""
