"""Models for simulators: a body for each shaft, with its joint and its gear coupling."""
