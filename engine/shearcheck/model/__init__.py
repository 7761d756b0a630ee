"""The project file as pydantic models, with quantities in pounds and feet."""
