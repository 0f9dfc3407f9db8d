"""Fitting classifiers to rows of features, and exporting them to run natively."""
