"""Finding the table of a user's study that is for a case's body, and where in it the case lies."""
