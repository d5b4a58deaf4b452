"""Life data, elements, operating indices and stress against strength: the pages, reports and demo data."""
