import sys

from airsmodis.commands.cli import main

sys.exit(main())
