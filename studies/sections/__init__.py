"""The tables of a case file. Each checks its keys, and has the files that it names read."""
