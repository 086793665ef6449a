"""Lots: opening and closing them, numbering their parts, how they stand, and their papers."""
