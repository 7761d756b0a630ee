"""Titles, notes and remarks: their grammar, their facts, and the rows that they apply to."""
