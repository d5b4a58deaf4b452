"""Block diagrams: the pages, reports and demo data."""
