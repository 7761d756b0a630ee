"""Read workbooks and delimited text as grids of displayed cells."""
