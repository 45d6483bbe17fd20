"""Answers about a plan: what is left out and why, what conflicts, and what else could be."""
