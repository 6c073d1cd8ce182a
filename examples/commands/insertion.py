"""Prints a file's numbers in order, by inserting each into a sorted list."""

import bisect
import sys

numbers: list[int] = []
with open(sys.argv[1]) as lines:
    for line in lines:
        bisect.insort(numbers, int(line))
print("\n".join(map(str, numbers)))
