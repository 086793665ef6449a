"""The ledger: its schema, its stored format, and the only code that writes to it."""
