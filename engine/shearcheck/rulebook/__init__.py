"""Load, validate and evaluate rules. This package knows nothing of wood."""
