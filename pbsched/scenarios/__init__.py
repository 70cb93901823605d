"""Our own JSON and links, in both directions, with their format versions."""
