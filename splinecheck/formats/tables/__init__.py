"""The steps of reading a table: a file's sheets, a layout of them, and the account of every cell."""
