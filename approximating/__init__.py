"""Roots and interpolation in NumPy. Importing SciPy's would take a third of a short command."""
