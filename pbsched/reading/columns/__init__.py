"""What a column holds, decided from its header, its unit, its cells and its neighbours."""
