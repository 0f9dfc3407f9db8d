"""The shipped motion models."""
