"""Numbers, units, dates, plain text and look-alike letters: each is read here and nowhere else."""
