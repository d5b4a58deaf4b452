"""Redundancy: the pages, reports and demo data."""
