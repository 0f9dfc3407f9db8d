"""How the shipped models are trained. None of this is in the wheel."""
