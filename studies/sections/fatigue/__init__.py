"""The [fatigue] table, and the growth law that it gives."""
