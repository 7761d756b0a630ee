"""The review page: from a drawing set to a correction letter."""
