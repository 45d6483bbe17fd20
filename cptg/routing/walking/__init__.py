"""Walks along streets."""
