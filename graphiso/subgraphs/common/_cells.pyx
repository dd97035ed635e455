"""The open pairs of a search for a common induced subgraph, and the bounds that narrow them.

The open pairs join the nodes of both graphs into cells, and a cell gives at most as many pairs as its smaller side
has nodes. That is McSplit's bound (McCreesh, Prosser and Trimble, IJCAI 2017), on cells that are at least as fine as
its label classes. Two arguments go further:

- Taking a pair splits each cell into neighbours and others. What the bound would lose by that follows from the two
  nodes' numbers of neighbours in each cell, so a pair that loses too much is closed without being tried.
- If the bound counts on a node and all its pairs lose, some cells cannot all give their share. Such conflicts add
  up where they have no cell in common.

The open pairs are the front of one array. Closing a pair swaps it behind them, so a count restores an earlier state.
"""

cimport cython
from libc.string cimport memset

from graphiso.subgraphs.common._arcs cimport Arcs
from graphiso.subgraphs.common._lanes cimport LANES, add_to_lane, bit_count, lanes_loss

cdef int MOST_ROUNDS = 3  # of narrowing at one node of the search; more find little


@cython.final
cdef class Cells(Owner):
    """At first every two nodes of one label are an open pair."""

    def __init__(self, Arcs first, Arcs second):
        cdef int most = min(first.view.node_count, second.view.node_count)
        cdef int side, v, w
        cdef Half* half
        self.halves[0].graph = &first.view
        self.halves[1].graph = &second.view
        for side in range(2):
            half = &self.halves[side]
            half.nodes = <Node*>self.allocate(half.graph.node_count, sizeof(Node))
            half.live = self.filled(half.graph.node_count, 0)
            half.cell_size = self.filled(most, 0)
        self.parent = self.filled(most, 0)
        self.number = self.filled(most, 0)
        self.queue = self.filled(max(first.view.node_count, second.view.node_count), 0)
        self.conflicts = <uint32_t*>self.allocate(2 * most + 1, sizeof(uint32_t))

        cdef int* first_with = self.filled(first.view.label_count, -1)
        cdef int* count_with = self.filled(first.view.label_count, 0)
        cdef int* next_alike = self.filled(second.view.node_count, -1)
        cdef Py_ssize_t total = 0
        for w in reversed(range(second.view.node_count)):
            next_alike[w] = first_with[second.view.label[w]]
            first_with[second.view.label[w]] = w
            count_with[second.view.label[w]] += 1
        for v in range(first.view.node_count):
            total += count_with[first.view.label[v]]
        self.pairs = <Pair*>self.allocate(total, sizeof(Pair))
        for v in range(first.view.node_count):
            w = first_with[first.view.label[v]]
            while w >= 0:
                self.pairs[self.pair_count].node[0] = v
                self.pairs[self.pair_count].node[1] = w
                self.pair_count += 1
                w = next_alike[w]

    cdef int narrow(self, int count, int wanted, bint connected) noexcept nogil:
        """Close pairs that are in no choice of `wanted` more, and return how many stay open: 0 if there is no choice.

        Afterwards the nodes' fields and the pairs' losses describe what is open.
        """
        cdef int before, slack, _round
        cdef bint has_shrunk
        for _round in range(MOST_ROUNDS):
            self.survey(count)
            if connected and self.capacity >= wanted:
                before = count
                count = self.without_unreachable(count)
                if count < before:
                    self.survey(count)
            slack = self.capacity - wanted
            if slack < 0:
                return 0
            self.count_neighbours()
            count = self.without_losers(count, slack)
            if self.has_conflicts(slack, &has_shrunk):
                return 0
            if not has_shrunk:
                break
        return count

    cdef void survey(self, int count) noexcept nogil:
        """Find the live nodes, their cells and the capacity."""
        cdef Half* halves = self.halves
        cdef int i, side, cell, other, made = 0, cell_count = 0
        cdef Node* a
        cdef Node* b
        for side in range(2):
            for i in range(halves[side].live_count):
                halves[side].nodes[halves[side].live[i]].choices = 0
            halves[side].live_count = 0
        for i in range(count):
            a = &halves[0].nodes[self.pairs[i].node[0]]
            b = &halves[1].nodes[self.pairs[i].node[1]]
            if not a.choices:
                if b.choices:
                    a.cell = b.cell
                else:
                    a.cell = self.parent[made] = made
                    made += 1
                enliven(&halves[0], self.pairs[i].node[0])
            if not b.choices:
                b.cell = a.cell
                enliven(&halves[1], self.pairs[i].node[1])
            if a.cell != b.cell:
                cell = root_of(self.parent, a.cell)
                other = root_of(self.parent, b.cell)
                a.cell = b.cell = self.parent[cell] = self.parent[other] = min(cell, other)
            a.choices += 1
            b.choices += 1
        for cell in range(made):
            if self.parent[cell] == cell:
                self.number[cell] = cell_count
                halves[0].cell_size[cell_count] = halves[1].cell_size[cell_count] = 0
                cell_count += 1
            else:
                self.number[cell] = self.number[self.parent[cell]]  # a parent comes before its children
        for side in range(2):
            memset(&halves[side].spare, 0, sizeof(Lanes))
            for i in range(halves[side].live_count):
                a = &halves[side].nodes[halves[side].live[i]]
                a.cell = self.number[a.cell]
                halves[side].cell_size[a.cell] += 1
        self.capacity = 0
        for cell in range(cell_count):
            i = min(halves[0].cell_size[cell], halves[1].cell_size[cell])
            self.capacity += i
            for side in range(2):
                add_to_lane(&halves[side].spare, cell % LANES, halves[side].cell_size[cell] - i)
        self.work += 2 * count + 20

    cdef int without_unreachable(self, int count) noexcept nogil:
        """Close the pairs of nodes that no path of live nodes joins to the mapped ones."""
        cdef int i = 0
        cdef bint is_whole = reach(&self.halves[0], self.queue)
        if reach(&self.halves[1], self.queue) and is_whole:
            return count
        while i < count:
            if (
                self.halves[0].nodes[self.pairs[i].node[0]].is_reached
                and self.halves[1].nodes[self.pairs[i].node[1]].is_reached
            ):
                i += 1
            else:
                count -= 1
                swap(self.pairs, i, count)
        return count

    cdef void count_neighbours(self) noexcept nogil:
        cdef int side, i, v, arc, lane, live_degree
        cdef Node* nodes
        cdef Node* other
        cdef const View* graph
        cdef const int* head
        for side in range(2):
            nodes = self.halves[side].nodes
            graph = self.halves[side].graph
            head = graph.head
            for i in range(self.halves[side].live_count):
                v = self.halves[side].live[i]
                memset(&nodes[v].neighbours, 0, sizeof(Lanes))
                nodes[v].is_safe = False
                nodes[v].lanes_lost = 0
            for i in range(self.halves[side].live_count):
                v = self.halves[side].live[i]
                lane = nodes[v].cell % LANES
                live_degree = 0
                for arc in range(graph.start[v], graph.start[v + 1]):
                    other = &nodes[head[arc]]
                    add_to_lane(&other.neighbours, lane, 1)  # a dead node's counts are never read
                    live_degree += other.choices > 0
                nodes[v].live_degree = live_degree
                self.work += 4 + graph.start[v + 1] - graph.start[v]

    cdef int without_losers(self, int count, int slack) noexcept nogil:
        """Close the pairs that lose more than `slack`, and note on each node where its other pairs lose.

        Most of the time goes here. The loops have no branches, since none could be predicted.
        """
        cdef Pair* pairs = self.pairs
        cdef Node* first = self.halves[0].nodes
        cdef Node* second = self.halves[1].nodes
        cdef Lanes spare_first = self.halves[0].spare, spare_second = self.halves[1].spare
        cdef Pair pair
        cdef int i, kept = 0
        for i in range(count):
            pairs[i].loss = lanes_loss(
                &first[pairs[i].node[0]].neighbours,
                &second[pairs[i].node[1]].neighbours,
                &spare_first,
                &spare_second,
                &pairs[i].lanes,
            )
        for i in range(count):
            pair = pairs[i]
            pairs[i] = pairs[kept]
            pairs[kept] = pair
            kept += pair.loss <= slack
        for i in range(kept, count):
            first[pairs[i].node[0]].choices -= 1
            second[pairs[i].node[1]].choices -= 1
        for i in range(kept):
            note_loss(&first[pairs[i].node[0]], pairs[i].lanes)
            note_loss(&second[pairs[i].node[1]], pairs[i].lanes)
        self.work += 3 * count
        return kept

    cdef bint has_conflicts(self, int slack, bint* has_shrunk) noexcept nogil:
        """Whether conflicts take more than `slack` from the bound. Also tells whether a node has lost its last pair.

        Each such node that the bound counts on takes one. So does each conflict that shares no lane with those
        nodes or another conflict. The small ones are picked first.
        """
        cdef int side, i, size, smallest, kept, count = 0
        cdef uint32_t used = 0, chosen = 0
        cdef const Node* node
        has_shrunk[0] = False
        for side in range(2):
            for i in range(self.halves[side].live_count):
                node = &self.halves[side].nodes[self.halves[side].live[i]]
                self.conflicts[count] = node.lanes_lost | <uint32_t>1 << node.cell % LANES
                count += (not node.is_safe) & (node.choices > 0) & is_needed(self.halves, side, node.cell)
        for side in range(2):
            for i in range(self.halves[side].live_count):
                node = &self.halves[side].nodes[self.halves[side].live[i]]
                if not node.choices:
                    has_shrunk[0] = True
                    if is_needed(self.halves, side, node.cell):
                        slack -= 1
                        used |= <uint32_t>1 << node.cell % LANES
                    self.halves[side].cell_size[node.cell] -= 1
        while slack >= 0 and count > slack:
            kept = 0
            smallest = LANES + 1
            for i in range(count):
                self.conflicts[kept] = self.conflicts[i]
                kept += not self.conflicts[i] & used
            count = kept
            for i in range(count):
                size = bit_count(self.conflicts[i])
                chosen = self.conflicts[i] if size < smallest else chosen
                smallest = min(size, smallest)
            used |= chosen
            slack -= count > 0
        return slack < 0


cdef inline void enliven(Half* half, int node) noexcept nogil:
    half.live[half.live_count] = node
    half.live_count += 1


cdef inline int root_of(int* parent, int cell) noexcept nogil:
    while parent[cell] != cell:
        parent[cell] = parent[parent[cell]]
        cell = parent[cell]
    return cell


cdef inline void note_loss(Node* node, uint32_t where) noexcept nogil:
    """One lane for each pair is enough to blame, and fewer lanes leave room for more conflicts."""
    node.is_safe |= where == 0
    node.lanes_lost |= where & (~where + 1) & -<uint32_t>(node.lanes_lost & where == 0)


cdef bint reach(Half* half, int* queue) noexcept nogil:
    """Mark the live nodes that can be joined to the mapped ones, and tell whether that is all of them."""
    cdef int i, v, arc, done = 0, queued = 0
    cdef Node* node
    for i in range(half.live_count):
        node = &half.nodes[half.live[i]]
        node.is_reached = node.touched > 0
        if node.is_reached:
            queue[queued] = half.live[i]
            queued += 1
    while done < queued < half.live_count:
        v = queue[done]
        done += 1
        for arc in range(half.graph.start[v], half.graph.start[v + 1]):
            node = &half.nodes[half.graph.head[arc]]
            if node.choices and not node.is_reached:
                node.is_reached = True
                queue[queued] = half.graph.head[arc]
                queued += 1
    return queued == half.live_count
