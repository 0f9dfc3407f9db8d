"""The shipped sound models, and the synthetic sounds that they also learn from."""
