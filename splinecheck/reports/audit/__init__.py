"""The quality report for an auditor: what it holds, and its PDF, XLSX and JSON."""
