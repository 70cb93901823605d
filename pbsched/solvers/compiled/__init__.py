"""The loops that Numba compiles, and the code that drives them. Imported only when needed."""
