import sys

from fpbrp.cli import main

sys.exit(main())
