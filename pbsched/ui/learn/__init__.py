"""The views of the Learn page, one for each kind of lesson."""
