"""The exact methods and the bounds. `methods.py` says which of them runs."""
