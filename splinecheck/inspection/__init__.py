"""Specifications, evidence and the one function that judges the second against the first."""
