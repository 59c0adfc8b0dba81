"""Users' files as cells, and atomic writes. Internal."""
