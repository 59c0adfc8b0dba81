"""Filters applied to arrays: ends, gaps, outliers and uneven spacing. Internal."""
