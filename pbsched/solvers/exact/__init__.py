"""The exact methods prove optima and bounds. `methods.py` says which of them runs."""
