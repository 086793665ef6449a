"""A module for each format of results. A reader reports what a file holds, and judges nothing."""
