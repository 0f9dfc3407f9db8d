"""Training sound models, and adding a sound to one."""
