"""`cracktip handbook`: a static site of the tables, with a page and a calculator for each geometry."""
