"""All delimited text comes through here: its encoding, separator, header and cells."""
