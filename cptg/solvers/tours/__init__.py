"""`best` on graphs with stays, windows and walks."""
