"""One file for each question that is asked of a cracked body. Each is answered from a driver, and knows no geometry."""
