"""Bringing files into the database: everything is checked first, then written in one transaction."""
