"""Number the findings, and look for the smallest changes that would pass."""
