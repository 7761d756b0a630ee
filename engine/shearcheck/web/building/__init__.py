"""The building page: a project file as tables, beside its plan and elevations."""
