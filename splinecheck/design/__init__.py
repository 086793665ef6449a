"""Calculators for the designer: fits, bearing seats, press fits, dimension chains and strength."""
