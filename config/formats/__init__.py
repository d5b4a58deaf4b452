"""Dates that cannot be misread: Django's English default puts the month first."""
