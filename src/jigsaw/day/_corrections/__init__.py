"""The user's corrections, which outrank all other evidence, and what they teach about other days."""
