"""Drivers from a user's own numbers: a curve of K, or the table of a study."""
