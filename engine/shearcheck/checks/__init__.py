"""Lay a project out as nodes, run a rulebook over them, and collect the result."""
