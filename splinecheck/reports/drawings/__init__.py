"""Drawings, which serve a PDF and, as SVG, a page."""
