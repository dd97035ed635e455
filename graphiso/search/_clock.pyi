from graphiso._base import Monitor

class Clock:
    work: int
    def __init__(self, monitor: Monitor | None = None, seed: int = 0, hash_bits: int = 64) -> None: ...
