"""What a table leaves open, as questions that an option answers."""
