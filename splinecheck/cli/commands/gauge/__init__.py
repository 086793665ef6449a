"""`splinecheck gauge …`: the calibration laboratory's work."""

COMMANDS = (
    *("limits", "check", "add", "import", "edit", "list", "show", "due", "calibrate", "record"),
    *("certificate", "amend", "wear", "withdraw", "restore", "recall"),
)
