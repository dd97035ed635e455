"""Grow a partial mapping until one graph has no free node left, taking the surest steps first.

A task is a matched pair whose free neighbours are yet to be paired. If a short look does not settle them, the task
waits behind all cheaper ones and then looks further. Only when nothing is sure is the best guess taken.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from graphiso.matching.sparse._colours cimport ROUNDS
from graphiso.matching.sparse._likeness cimport MAX_GROUP, Proposal, View
from graphiso.matching.sparse._pairing cimport TRAITS, Node, degree, scramble, sort_ranked
from graphiso.search._clock cimport spend

# A task's order is its level and ticket below GUESSES, or else minus the promise of its guess.
cdef double LEVEL_STEP = 2.0 ** 44
cdef double GUESSES = -LEVEL_STEP
cdef double SHORT_LOOKS = -(LEVELS - 1) * LEVEL_STEP - 1
cdef double GOOD_GUESSES = -0.6
cdef float ENOUGH = 250  # nats in a view, past which a further look adds more noise than knowledge
cdef int CROWD = 40  # nodes of one class
cdef int FEW = 24  # free nodes of each graph, all of which are compared to start a new piece


@cython.final
cdef class Growth(Arrays):
    def __init__(self, Pairing pairing, Colours colours):
        self.pairing = pairing
        self.colours = colours
        self.likeness = Likeness(pairing)
        self.heap = <Task*>self.zeros(pairing.split, sizeof(Task))
        self.joined = <int*>self.zeros(pairing.split, sizeof(int))
        self.pool = <int*>self.zeros(pairing.n, sizeof(int))
        self.ours = <int*>self.zeros(pairing.n, sizeof(int))
        self.theirs = <int*>self.zeros(pairing.n, sizeof(int))
        self.ranked = <Ranked*>self.zeros(pairing.n, sizeof(Ranked))

    cdef int grow(self, bint anchored, int opening) except -1:
        """Match the pool. An `opening` of 1 or 2 starts from the rarest or the largest nodes if little else is sure."""
        cdef Pairing pairing = self.pairing
        cdef Node* nodes = pairing.nodes
        cdef int i, v, w, arc, before, slow = 0, stamp = pairing.new_stamp(), total = self.pool_count
        self.tasks = self.joined_count = 0
        self.ticket = self.spent_guessing = 0
        self.allowance = 20_000
        for i in range(LEVELS):
            self.spent[i] = 0
        for i in range(self.pool_count):
            v = self.pool[i]
            self.allowance += 40 * (1 + min(degree(nodes + v), 50))
            for arc in range(nodes[v].start, nodes[v].stop if nodes[v].free < degree(nodes + v) else 0):
                w = min(pairing.heads[arc], nodes[pairing.heads[arc]].mate)
                if w >= 0 and nodes[w].mark != stamp:
                    nodes[w].mark = stamp
                    self.ask(w, 0)
        self.deadline = pairing.clock.work + 150 * self.allowance
        self.spread(SHORT_LOOKS)
        while anchored and self.prune_pool():
            before = self.pool_count
            if 20 * self.anchor(LONE, SHORT_LOOKS) < before:
                break
        self.spread(GUESSES)
        if self.prune_pool() and anchored:
            self.anchor(PIECES, GOOD_GUESSES)
        if opening and self.prune_pool() and 2 * self.pool_count > total:
            self.open(opening == 2, 16 if opening == 1 else 48)
        self.spread(GOOD_GUESSES)
        if self.prune_pool():
            self.anchor(PIECES, GOOD_GUESSES)
        if self.prune_pool():
            self.anchor(DEEP, GOOD_GUESSES)
        self.spread(INFINITY)
        while self.prune_pool():
            before = self.pool_count
            if before <= 2 * FEW:
                if not self.open(True, FEW):
                    break
                self.spread(INFINITY)
            else:
                slow += 20 * self.anchor(ANY, INFINITY) < before
                if slow > 3:
                    break
        return self.pair_off()

    cdef int spread(self, double until) except -1:
        while self.tasks and self.heap[0].order < until:
            self.settle(self.pop())
        return 0

    cdef int settle(self, Task task) except -1:
        """Pair what can be paired of one matched pair's free neighbours, and put off the rest."""
        cdef Node* nodes = self.pairing.nodes
        cdef Likeness likeness = self.likeness
        cdef int p = task.node, q = nodes[p].mate, rows, columns, count, i, before = self.joined_count
        cdef bint guessing = task.order >= GUESSES
        cdef int64_t begin = self.pairing.clock.work
        cdef double best = 0
        cdef Proposal* proposals = likeness.proposals
        if nodes[p].free == 0 or nodes[q].free == 0:
            return 0
        rows = self.free_neighbours(p, self.ours)
        columns = self.free_neighbours(q, self.theirs)
        if self.spent[task.level] > 2 * self.allowance:
            task.level = min(task.level, 1)
        if max(rows, columns) > MAX_GROUP:
            self.thin(rows, columns, task.level, guessing and is_hasty(self))
            rows = min(nodes[p].free, MAX_GROUP)
            columns = min(nodes[q].free, MAX_GROUP)
            if rows == 0 or columns == 0:
                return 0
        count = likeness.compare(self.ours, rows, self.theirs, columns, task.level)
        self.spent[task.level] += self.pairing.clock.work - begin
        if guessing:
            self.spent_guessing += self.pairing.clock.work - begin
        for i in range(count):
            if proposals[i].certainty >= self.sure or begin > self.deadline:
                self.take(proposals[i].u, proposals[i].x)
            else:
                best = max(best, promise(proposals + i))
        if guessing and self.joined_count == before and best >= -0.8 * task.order:
            guess(self, count, best)
        if nodes[p].free == 0 or nodes[q].free == 0:
            return 0
        if self.joined_count > before and (guessing or 4 * (self.joined_count - before) >= count):
            self.ask(p, task.level if guessing else 0)
        elif (
            not guessing
            and not likeness.whole
            and task.level < LEVELS - 1
            and (task.level == 0 or likeness.information < ENOUGH)
            and (task.level == 0 or self.spent[task.level + 1] < self.allowance)
        ):
            self.ask(p, task.level + 1)
        else:
            self.push(-best, p, task.level)
        return 0

    cdef int thin(self, int rows, int columns, int level, bint hasty) except -1:
        """Of too many neighbours, pair those with equal views, and list the others by falling degree."""
        cdef Node* nodes = self.pairing.nodes
        cdef Ranked* ranked = self.ranked
        cdef int i, v, begin = 0, middle, end, count = rows + columns
        cdef View view
        for i in range(count):
            v = self.ours[i] if i < rows else self.theirs[i - rows]
            self.likeness.glance(&view, v, min(level, 2))
            ranked[i] = Ranked(-degree(nodes + v), view.digest << 1 | <uint64_t>view.whole, v)
        sort_ranked(ranked, count)
        while begin < count:
            end = run_of(ranked, begin, count, self.pairing.split, &middle)
            if ranked[begin].key & 1 or end - begin == 2 or (hasty and end - begin > MAX_GROUP):
                for i in range(min(middle - begin, end - middle)):
                    self.take(ranked[begin + i].node, ranked[middle + i].node)
            begin = end
        rows = columns = 0
        for i in range(count):
            v = ranked[i].node
            if nodes[v].mate < 0 and v < self.pairing.split:
                self.ours[rows] = v
                rows += 1
            elif nodes[v].mate < 0:
                self.theirs[columns] = v
                columns += 1
        if hasty:  # group after group would take quadratic time
            for i in range(4 * MAX_GROUP, min(rows, columns)):
                self.take(self.ours[i], self.theirs[i])
        return spend(self.pairing.clock, 8 * count)

    cdef int anchor(self, Anchors which, double until) except -1:
        """Pair nodes of one colour, and spread from each pair. Returns how many were matched."""
        cdef Colours colours = self.colours
        cdef Node* nodes = self.pairing.nodes
        cdef Ranked* classes = colours.classes
        cdef int count = colours.classify(self.pool, self.pool_count, which == PIECES), before = self.joined_count
        cdef int begin, middle, end, i, j, u, x, min_depth = ROUNDS if which in (PIECES, DEEP) else 1
        cdef bint lone = which == LONE
        for i in range(count - 1):
            u, x = classes[i].node, classes[i + 1].node
            # A colour that stays shared for two more rounds after it became unique is no accident.
            if classes[i].key == classes[i + 1].key and colours.lone_rounds[u] > 2:
                self.take(u, x)
        self.spread(until)
        end = 0
        while end < count and colours.depth[classes[end].node] >= min_depth:
            begin = end
            end = run_of(classes, begin, count, self.pairing.split, &middle)
            i, j = begin, middle
            if which in (DEEP, ANY) and end - begin > CROWD and not self.is_in_small_piece(classes[begin].node):
                # A start in the middle of a chain or a lattice cuts up what is free, so it is the last resort.
                if which == DEEP or self.joined_count > before:
                    continue
            while i < middle and j < end and (not lone or colours.lone_rounds[classes[begin].node]):
                u, x = classes[i].node, classes[j].node
                if nodes[u].mate >= 0:
                    i += 1
                elif nodes[x].mate >= 0:
                    j += 1
                else:
                    if lone:
                        self.likeness.compare(&u, 1, &x, 1, 1)
                        if self.likeness.proposals[0].fit < 2 * self.sure:
                            break
                    self.take(u, x)
                    self.spread(until)
        return 2 * (self.joined_count - before)

    cdef int is_in_small_piece(self, int v) except -1:
        cdef View view
        self.likeness.glance(&view, v, 2)
        return view.whole

    cdef int open(self, bint by_degree, int width) except -1:
        """Compare the pool's most striking nodes, and take the best pair. Returns whether there was one."""
        cdef Pairing pairing = self.pairing
        cdef Likeness likeness = self.likeness
        cdef int i, v, trait, level, count = 0, best = 0, rows = 0, columns = 0
        cdef uint64_t key, salt = pairing.clock.random_below(1 << 30)
        cdef double rarity
        for i in range(self.pool_count):
            v = self.pool[i]
            rarity = 0
            for trait in range(TRAITS):
                rarity += pairing.nodes[v].rarity[trait]
            # Among equals, both graphs should offer nodes of the same sort.
            key = scramble(salt + pairing.nodes[v].trait[TRAITS - 1]) << 32 | scramble(salt + v) >> 32
            self.ranked[i] = Ranked(-pairing.nodes[v].free if by_degree else -rarity, key, v)
        sort_ranked(self.ranked, self.pool_count)
        spend(pairing.clock, 8 * self.pool_count)
        for i in range(self.pool_count):
            v = self.ranked[i].node
            if v < pairing.split and rows < width and pairing.nodes[v].free:
                self.ours[rows] = v
                rows += 1
            elif v >= pairing.split and columns < width and pairing.nodes[v].free:
                self.theirs[columns] = v
                columns += 1
        if rows == 0 or columns == 0:
            return False
        for level in range(1, LEVELS):
            count = likeness.compare(self.ours, rows, self.theirs, columns, level)
            if likeness.whole or likeness.information > ENOUGH or (<int64_t>width << 2 * level) > self.allowance // 200:
                break
        for i in range(count):
            if promise(likeness.proposals + i) > promise(likeness.proposals + best):
                best = i
        self.take(likeness.proposals[best].u, likeness.proposals[best].x)
        return True

    cdef int pair_off(self) except -1:
        """What is left keeps few edges: pair equal kinds, then any."""
        cdef Node* nodes = self.pairing.nodes
        cdef Ranked* ranked = self.colours.classes  # `spread` may overwrite the growth's own list
        cdef int by_kind, i, v, begin, middle, end
        for by_kind in range(1, -1, -1):
            if not self.prune_pool():
                break
            for i in range(self.pool_count):
                v = self.pool[i]
                ranked[i] = Ranked(0, nodes[v].kind if by_kind else 0, v)
            sort_ranked(ranked, self.pool_count)
            end = 0
            while end < self.pool_count:
                begin = end
                end = run_of(ranked, begin, self.pool_count, self.pairing.split, &middle)
                for i in range(min(middle - begin, end - middle)):
                    if nodes[ranked[begin + i].node].mate < 0 and nodes[ranked[middle + i].node].mate < 0:
                        self.take(ranked[begin + i].node, ranked[middle + i].node)
                        self.spread(INFINITY)
        return 0

    cdef int prune_pool(self) noexcept:
        """Drop the matched nodes. Returns whether both graphs still have one."""
        cdef int i, v, count = 0, ours = 0
        for i in range(self.pool_count):
            v = self.pool[i]
            if self.pairing.nodes[v].mate < 0:
                self.pool[count] = v
                count += 1
                ours += v < self.pairing.split
        self.pool_count = count
        return 0 < ours < count

    cdef int free_neighbours(self, int v, int* found) noexcept:
        """In random order, which breaks ties."""
        cdef Pairing pairing = self.pairing
        cdef int arc, place, count = 0
        for arc in range(pairing.nodes[v].start, pairing.nodes[v].stop):
            if pairing.nodes[pairing.heads[arc]].mate < 0:
                place = pairing.clock.random_below(count + 1)
                found[count] = found[place]
                found[place] = pairing.heads[arc]
                count += 1
        pairing.clock.work += degree(pairing.nodes + v) // 2
        return count

    cdef void take(self, int u, int x) noexcept:
        self.pairing.join(u, x)
        self.joined[self.joined_count] = u
        self.joined_count += 1
        if self.pairing.nodes[u].free and self.pairing.nodes[x].free:
            self.ask(u, 0)

    cdef void ask(self, int node, int level) noexcept:
        self.ticket += 1
        self.push((level - LEVELS - 1) * LEVEL_STEP + self.ticket, node, level)

    cdef void push(self, double order, int node, int level) noexcept:
        cdef int place = self.tasks
        self.tasks += 1
        while place and self.heap[(place - 1) // 2].order > order:
            self.heap[place] = self.heap[(place - 1) // 2]
            place = (place - 1) // 2
        self.heap[place] = Task(order, node, level)

    cdef Task pop(self) noexcept:
        cdef Task first = self.heap[0], last = self.heap[self.tasks - 1]
        cdef int place = 0, child
        self.tasks -= 1
        while place < self.tasks // 2:
            child = 2 * place + 1
            if child + 1 < self.tasks and self.heap[child + 1].order < self.heap[child].order:
                child += 1
            if self.heap[child].order >= last.order:
                break
            self.heap[place] = self.heap[child]
            place = child
        self.heap[place] = last
        return first


cdef inline double promise(Proposal* proposal) noexcept:
    """A tie between equal views is a better guess than a lead among poor ones."""
    return proposal.certainty + 0.15 * proposal.fit


cdef inline bint is_hasty(Growth growth) noexcept:
    """Ties are broken one by one, since each may decide the others, until that has cost too much."""
    return growth.spent_guessing > 4 * growth.allowance


cdef void guess(Growth growth, int count, double best) noexcept:
    """Take the best proposal. Of many, take a few more that come close, to save comparing them again."""
    cdef Proposal* proposals = growth.likeness.proposals
    cdef int i, extra = count // 4
    cdef bint found = False
    for i in range(count):
        if not found and promise(proposals + i) >= best:
            found = True
        elif extra and promise(proposals + i) >= 0.6 * best and (proposals[i].certainty > 0.01 or is_hasty(growth)):
            extra -= 1
        else:
            continue
        growth.take(proposals[i].u, proposals[i].x)


cdef int run_of(Ranked* items, int begin, int count, int split, int* middle) noexcept:
    """The end of the run with one rank and key. The second graph's nodes start at `middle`."""
    cdef int end = begin
    middle[0] = begin
    while end < count and items[end].key == items[begin].key and items[end].rank == items[begin].rank:
        middle[0] += items[end].node < split
        end += 1
    return end
