"""HTML as input: whole pages, and the fields of records."""
