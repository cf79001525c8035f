from nedpf.cli import main

raise SystemExit(main())
