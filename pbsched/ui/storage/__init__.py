"""Keeping the work in the browser. `parts` is the format, and `keeping` talks to the scripts."""
