"""`splinecheck gauge …`: the calibration laboratory's work."""
