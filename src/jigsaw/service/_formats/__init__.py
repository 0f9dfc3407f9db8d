"""A module for each kind of sender. Its `decode` turns a request into a `Message`."""
