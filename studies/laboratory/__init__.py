"""The commands that take a test's data, and not a case: `count` and `reduce`."""
