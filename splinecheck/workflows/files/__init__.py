"""Files of results: show them, judge them, import them, watch a folder for them, and export records."""
