"""The designer page, and the local server behind it."""
