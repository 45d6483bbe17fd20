"""Outside formats in, clean tables out."""
