"""Keeping to an earlier plan."""
