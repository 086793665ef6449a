"""The certificate of a lot: what it holds, and its PDF and JSON."""
