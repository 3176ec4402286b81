"""Reducers: a motor, stages in a housing, and an output."""
