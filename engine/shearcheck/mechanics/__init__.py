"""Geometry, and statics that need a loop, as pure functions on floats. Closed forms are rules in rules/statics."""
