"""The user's corrections, which outrank all other evidence, and what they imply for other days."""
