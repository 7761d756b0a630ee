"""How each format is written. The templates and styles are in `shearcheck.reports`."""
