"""Build dist/shearcheck.html: the page and the package in one file, run by Pyodide."""
