"""Hahn and Krawtchouk polynomials, factorial powers and the recurrence. Internal."""
