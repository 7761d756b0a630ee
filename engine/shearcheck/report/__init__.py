"""The code that makes reports. Their templates and styles are in `shearcheck.reports`, the top folder `reports/`."""
