"""Recognize text that a page draws as strokes or holds in pictures (OCR)."""
