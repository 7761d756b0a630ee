"""From the tokens of one cell or sentence to keys. Every number has a role, and nothing is left over."""
