"""Readers and writers of files, and the one way to read a table."""
