"""From rows to the data of a project."""
