"""The register of gauges, its guard, calibration, wear and recall."""
