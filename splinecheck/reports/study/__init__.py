"""Studies of a measuring system: what one holds, and its PDF and JSON."""
