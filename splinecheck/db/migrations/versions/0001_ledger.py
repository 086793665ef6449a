"""Where later migrations start from. `splinecheck.db.migrations.first` has made the tables."""

revision = "0001"
down_revision = None
