"""Serial instruments and their simulators. They deliver lengths and know nothing of tolerances."""
