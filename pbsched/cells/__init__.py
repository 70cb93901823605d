"""Reads one value as people type it, in a table's cell, a box of the app or an option."""
