"""Installed with the program, since the building page opens with one of these."""
