"""`splinecheck account`: who may use the station's page and its API."""

COMMANDS = ("add", "list", "token", "remove")
