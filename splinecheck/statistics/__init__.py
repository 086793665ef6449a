"""Process and measurement statistics. They describe and warn, and never decide a verdict, so they work in floats."""

CONFIDENCE = 0.95  # of every interval, two-sided
