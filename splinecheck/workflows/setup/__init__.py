"""Setting a station up while it runs: its settings, instruments, accounts, folders and backups."""
