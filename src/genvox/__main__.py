import sys

from genvox.cli import main

sys.exit(main())
