"""Gauges: their specifications, their fitness for use, their wear, and the uncertainty of measuring them."""
