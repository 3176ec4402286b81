"""The sizes in which standard parts are sold."""
