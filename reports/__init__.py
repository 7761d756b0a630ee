"""Templates, styles and page scripts, with no Python. The code that fills them is `shearcheck.report`."""
