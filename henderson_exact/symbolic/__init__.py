"""Closed forms and proofs of identity. Internal."""
