"""The search for a leaf like a given one: in another graph for an isomorphism, in its own for the group.

Three walks take turns. The `Matcher` looks for the leaf. The `GroupWalk` finds the automorphisms along the
leaf's path, from the bottom up, and so learns how many children of a right node can be wrong. The `Survey`
tabulates the bottom of the tree, or leaves its turns to the `Sieve` where that is quicker. Each of these shortens the
other walks, and none can mislead them.
"""

from graphiso.search._memory cimport push
from graphiso.search._partition cimport SAME, is_discrete, random_member
from graphiso.search._sieve cimport suits_a_sieve
from graphiso.search._walk cimport Frame

cdef enum:
    PATIENCE = 48  # passes over the graph without an automorphism, after which the group walk gets help
    SURVEY_TURNS = 16  # before a sieve is tried


cdef class Goal(Owner):
    """A leaf, and what is known so far about the tree around its path."""

    def __cinit__(self, Partition leaf):
        self.leaf, self.known_depth = leaf, leaf.depth
        self.limits = <Limit*>self.allocate(leaf.depth, sizeof(Limit))


cdef Matcher new_matcher(Goal goal, Partition root):
    cdef Matcher matcher = Matcher.__new__(Matcher)
    matcher.goal = goal
    matcher.begin(root)
    with nogil:
        matcher.arrive()
    return matcher


cdef class Matcher(Walk):
    """When `found`, `image` takes the walk's graph to the goal's."""

    cdef bint enter(self, int v) except -1 nogil:
        return self.partition.descend(v, self.goal.leaf, False) == SAME

    cdef int arrive(self) except -1 nogil:
        cdef int cell, depth = self.partition.depth
        if is_discrete(self.partition):
            if self.partition.corresponds(self.goal.leaf, self.image):
                return self.succeed()
        elif self.goal.sieve is not None and self.goal.sieve.refutes(self.partition):
            pass
        elif depth == self.probe_depth():
            if self.goal.survey.probe(self.partition, self.spine + 1, self.image):
                return self.succeed()
        else:
            cell = self.goal.leaf.levels[depth].target
            if self.partition.cells[cell].size == self.goal.leaf.levels[depth].target_size:
                return self.open_node(cell, random_member(self.partition, cell))
        return self.retreat(depth - 1)

    cdef int succeed(self) except -1 nogil:
        self.found = self.finished = True
        return 0

    cdef int probe_depth(self) noexcept nogil:
        """The depth at which one walk settles a node."""
        if self.goal.survey is None:
            return self.goal.leaf.depth
        return max(self.goal.survey.complete_depth, self.spine + 1)

    cdef bint is_hopeless(self, int depth) noexcept nogil:
        cdef Frame* frame = &self.frames[depth]
        return depth >= self.goal.known_depth and (
            frame.deviations > self.goal.limits[depth].deviations
            or frame.failures > self.goal.limits[depth].failures
        )

    cdef int resume(self, int64_t work) except -1 nogil:
        """`run`, after applying to the open nodes what the other walks have learnt."""
        cdef int depth
        if self.finished:
            return 0
        for depth in range(max(self.floor, self.spine + 1), self.partition.depth + 1):
            if self.is_hopeless(depth):
                self.retreat(depth - 1)
                break
            if depth == self.probe_depth():
                self.retreat(depth)
                self.arrive()
                break
        return self.run(work)


cdef class GroupWalk(Matcher):
    """When finished, `strong` generates the stabiliser of each node on the path from `floor` down."""

    def __cinit__(self, Goal goal, int floor):
        self.goal, self.entered = goal, Ints.__new__(Ints)
        self.begin_at_leaf(goal.leaf, floor)

    cdef bint enter(self, int v) except -1 nogil:
        cdef bint agrees = Matcher.enter(self, v)
        if agrees and self.partition.depth == self.spine + 1:
            push(self.entered, v)
        return agrees

    cdef int succeed(self) except -1 nogil:
        self.record_image()
        return self.retreat(self.spine)

    cdef int complete_spine(self) except -1 nogil:
        cdef int base = self.goal.leaf.levels[self.spine].vertex
        cdef int i, root, agreeing = 0
        push(self.entered, base)
        for i in range(self.entered.size):
            root = self.orbits.find(self.entered.data[i])
            if self.orbits.marks[root]:  # cleared so that each orbit counts once
                self.orbits.marks[root] = 0
                agreeing += self.orbits.sizes[root]
        self.entered.size = 0
        self.goal.limits[self.spine] = Limit(
            deviations=self.goal.leaf.levels[self.spine].target_size - agreeing,
            failures=agreeing - self.orbits.sizes[self.orbits.find(base)],
        )
        self.goal.known_depth = self.spine
        return 0


cdef int race(Goal goal, Matcher matcher, GroupWalk group) except -1:
    """Give the walks turns until `matcher`, which may be `group` itself, has finished."""
    cdef int64_t turn = 4 * (<int64_t>goal.leaf.n + goal.leaf.graph.arc_count + 256)
    cdef int64_t turns = 0
    while not matcher.finished:
        if goal.survey is None:
            goal.survey = Survey(goal.leaf, group.floor)
        turns += 1
        if turns == SURVEY_TURNS and suits_a_sieve(goal.leaf, group.floor):
            goal.sieve = Sieve(goal.leaf, group.floor)
        with nogil:
            if matcher is not group and not goal.survey.finished:
                group.resume(turn)
            if goal.sieve is not None and not goal.survey.finished and goal.sieve.is_promising():
                goal.sieve.run(2 * turn)
            elif not goal.survey.is_full():
                goal.survey.run(turn)
            matcher.resume(turn)
    return 0


cdef Generators stabiliser(Partition leaf, int floor):
    """Strong generators of the group that fixes the path to `leaf` down to depth `floor`."""
    cdef GroupWalk group = begin_group(leaf, floor)
    run_alone(group)
    race(group.goal, group, group)
    return group.strong


cdef GroupWalk begin_group(Partition leaf, int floor):
    cdef GroupWalk group = GroupWalk(Goal(leaf), floor)
    group.sample(leaf)
    return group


cdef int run_alone(GroupWalk group) except -1:
    """For as long as automorphisms come easily. `race` finishes the walk."""
    cdef int64_t turn = PATIENCE * (<int64_t>group.partition.n + group.partition.graph.arc_count + 256), found = -1
    with nogil:
        while group.automorphism_count > found:
            found = group.automorphism_count
            group.run(turn)
    return 0
