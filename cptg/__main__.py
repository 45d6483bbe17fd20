"""`python -m cptg`."""

from cptg.cli import main

main()
