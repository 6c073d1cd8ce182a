"""Prints a file's numbers in order, by Python's own sort."""

import sys

with open(sys.argv[1]) as lines:
    print("\n".join(map(str, sorted(map(int, lines)))))
