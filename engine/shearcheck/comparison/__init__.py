"""Run one design under several codes, and explain each difference from the two traces."""
