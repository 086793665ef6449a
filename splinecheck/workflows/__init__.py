"""The jobs that users do: the only place where standards, drivers, the ledger and reports meet."""
