"""Find the schedules in a PDF drawing set, and turn each into a sheet of cells."""
