"""The measures of any front in a solid, whatever the cells round it."""
