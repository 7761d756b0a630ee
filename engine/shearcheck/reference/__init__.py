"""The rule sets as a reference of their own."""
