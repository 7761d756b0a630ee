"""The record that a saved report carries, from which `verify` makes it again."""
