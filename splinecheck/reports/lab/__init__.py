"""The laboratory's documents."""
