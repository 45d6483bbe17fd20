"""`best` on the paper's graphs."""
