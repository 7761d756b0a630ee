"""The words of a schedule: its vocabulary, and text as tokens."""
