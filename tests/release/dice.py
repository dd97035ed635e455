"""Random choices that are the same under every version of Python and of every library."""

import hashlib

_MULTIPLIER = 6364136223846793005  # Knuth's linear congruential generator for 64 bits
_INCREMENT = 1442695040888963407


class Dice:
    def __init__(self, seed):
        self.state = int.from_bytes(hashlib.sha256(seed.encode()).digest()[:8], "big")

    def below(self, bound):
        self.state = (self.state * _MULTIPLIER + _INCREMENT) % 2**64
        return (self.state >> 32) * bound >> 32

    def between(self, low, high):
        """Both ends included."""
        return low + self.below(high - low + 1)

    def one_in(self, count):
        return self.below(count) == 0

    def pick(self, items):
        return items[self.below(len(items))]

    def shuffled(self, items):
        items = list(items)
        for i in reversed(range(1, len(items))):
            j = self.below(i + 1)
            items[i], items[j] = items[j], items[i]
        return items
