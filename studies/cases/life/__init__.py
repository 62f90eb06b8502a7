"""`life` of any cracked body, and its rows, plots and warnings."""
