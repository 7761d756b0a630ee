"""From a sheet to its tables, their columns and their rows."""
