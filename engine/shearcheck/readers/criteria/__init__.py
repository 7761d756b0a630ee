"""The design criteria that a drawing set states."""
