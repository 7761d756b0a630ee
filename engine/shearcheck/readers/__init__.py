"""Read project files and schedules into the data of a project."""
