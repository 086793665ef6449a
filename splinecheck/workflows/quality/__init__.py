"""Quality reports, lots, studies and the warning of drift."""
