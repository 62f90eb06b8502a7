"""Closed forms for the built-in solids: corner, embedded, toe and through-wall cracks."""
