"""Readers of CMM results and of tables. They report what a file holds, and judge nothing."""
