"""Say whether a saved report was edited, whether its figures still follow from its inputs, and what has changed."""

from shearcheck.verification.design import design_changes
from shearcheck.verification.single import Verification, verify

__all__ = ["Verification", "design_changes", "verify"]
