"""Station settings and inspection plans, read from TOML and checked."""
