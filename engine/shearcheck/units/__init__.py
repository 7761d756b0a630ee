"""Units at the edges. Inside, every quantity is a float in pounds and feet."""
