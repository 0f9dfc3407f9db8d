"""What places are called: their numbers, their names, and which are home and work."""
