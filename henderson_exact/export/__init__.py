"""Filters and formulas as text, one module per format. Internal."""
