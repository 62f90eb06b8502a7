"""How users write numbers and keys, which is the same in a case file and in Python."""
