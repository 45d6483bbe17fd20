"""Searching the days, proving their bounds, and timing the routes that are found."""
