from graphiso.matching.sparse.layout import Layout
from graphiso.search import Clock

class Pairing:
    def __init__(self, layout: Layout, clock: Clock) -> None: ...
