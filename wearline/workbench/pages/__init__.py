"""A module for each page, with its queries. Its template has the same name."""
