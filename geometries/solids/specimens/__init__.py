"""The built-in solids."""
