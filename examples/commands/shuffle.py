"""shuffle.py N SEED prints the numbers below N in an order that SEED decides, one a line."""

import random
import sys

numbers = list(range(int(sys.argv[1])))
random.Random(int(sys.argv[2])).shuffle(numbers)
print("\n".join(map(str, numbers)))
