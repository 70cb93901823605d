"""Turns the bytes of a file into sheets of cells, with a module for each format."""
