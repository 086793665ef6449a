from splinecheck.cli import main

raise SystemExit(main())
