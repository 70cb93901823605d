"""A module a page, or a folder for a page with parts. Each has `show(work)`."""
