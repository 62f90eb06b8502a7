"""Fits that can be printed: the shortest formula that meets a target, or the constants of a user's own."""
