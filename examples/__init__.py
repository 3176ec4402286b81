"""Designs to start from. They are installed with the package, for the designer page."""
