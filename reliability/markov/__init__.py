"""Markov models: the pages, reports and demo data."""
