# Orbits, mapped to the weights of a subgroup. weights/_kernel_calls.py prepares the buffers.


cdef class RestrictionWalk(Walk):
    """
    Maps each weight, and enters the images that are dominant for ``subgroup``.

    The rows of ``images`` are those of the fundamental weights.
    """

    cdef Group subgroup
    cdef int32_t[:, ::1] images
    cdef Py_ssize_t size
    cdef int32_t places[BUFFER]
    cdef const int32_t[::1] shared
    cdef uint64_t *walls
    #: Delta, under the inverse of the element that has led to the present chamber.
    cdef int32_t position[MAX_RANK]

    def __init__(self, group, table, part, parts, subgroup, images):
        Walk.__init__(self, group, table, part, parts)
        self.subgroup, self.images = subgroup, images.copy()

    def __dealloc__(self):
        free(self.walls)

    cdef int take(self, const int32_t *weights, int count) except -1 nogil:
        cdef Entries *entries = &self.table.entries
        cdef int k, lane, start, size, rank = self.group.diagram.rank
        for start from 0 <= start < count by LANES:
            size = min(count - start, <int>LANES)
            map_lanes(self.table.block, &self.images[0, 0], entries.rank, rank, weights + start, STRIDE, size)
            flag_dominant(&self.subgroup.diagram, self.table.block, self.table.signs)
            for k in range(self.table.enter_block(size)):
                lane = self.table.lanes[k]
                add_multiple(
                    value_at(entries, self.table.numbers[k]),
                    &self.coefficients[weights[rank * STRIDE + start + lane], 0], 1, entries.limbs,
                )
        return 0

    def run(self, const int64_t[:, :] dominant, coefficients):
        self.coefficients = coefficients
        with nogil:
            self.walk(dominant, True)

    def run_in_chambers(self, const int64_t[:, :] dominant, coefficients, shared):
        """
        Do as ``run``, but only in the chambers where the ``shared`` coordinates are positive.

        Those coordinates must be positive coroots. Then the chambers form a convex set around the
        dominant one, and the map is carried from each to the next in place of the weights.
        """
        cdef Py_ssize_t i, k
        self.coefficients, self.shared = coefficients, shared
        self.size = len(range(self.part, dominant.shape[1], self.parts))
        self.walls = <uint64_t *>calloc(self.size + 1, 8)
        if not self.walls:
            raise MemoryError
        with nogil:
            label(&self.dominant, dominant, NULL, self.part, self.size, self.parts)
            for i in range(dominant.shape[0]):
                self.position[i] = 1
                for k in range(self.size):
                    self.walls[k] |= <uint64_t>(self.dominant[i * self.size + k] == 0) << i
            self.visit(0)

    cdef int visit(self, uint64_t descents) except -1 nogil:
        """Enter this chamber, and all to which it leads through their first descents."""
        cdef const Diagram *diagram = &self.group.diagram
        cdef uint64_t lower
        cdef int i, j, k
        self.take_chamber(descents)
        for k in range(diagram.node_count):
            i = diagram.nodes[k]
            if self.position[i] < 0:
                continue
            self.move(i)
            lower = 0
            for j in range(diagram.node_count):
                lower |= <uint64_t>(self.position[diagram.nodes[j]] < 0) << diagram.nodes[j]
            if lowest_bit(lower) == i:
                if self.cross(i):
                    self.visit(lower)
                self.cross(i)
            self.move(i)
        return 0

    cdef inline void move(self, int node) noexcept nogil:
        cdef const Diagram *diagram = &self.group.diagram
        cdef int e
        for e in range(diagram.starts[node], diagram.starts[node + 1]):
            self.position[diagram.neighbours[e]] += self.position[node]
        self.position[node] = -self.position[node]

    cdef inline bint cross(self, int node) noexcept nogil:
        """Compose the map with a reflection, and say whether the shared coroots stay positive."""
        cdef const Diagram *diagram = &self.group.diagram
        cdef int32_t *row = &self.images[node, 0]
        cdef int32_t signs = 0
        cdef int e, j
        for j in range(self.images.shape[1]):
            row[j] = -row[j]
            for e in range(diagram.starts[node], diagram.starts[node + 1]):
                row[j] += self.images[diagram.neighbours[e], j]
        for j in range(self.shared.shape[0]):
            signs |= row[self.shared[j]]
        return signs >= 0

    cdef int take_chamber(self, uint64_t descents) except -1 nogil:
        """Take the weights of this chamber that lie in no earlier one: on none of its descents."""
        cdef Py_ssize_t k = 0, size = self.size
        cdef int i, lane, count
        while k < size:
            count = 0
            while k < size and count < BUFFER:
                self.places[count] = k
                count += not self.walls[k] & descents
                k += 1
            for i in range(self.group.diagram.rank + 1):
                for lane in range(count):
                    self.memory[i * STRIDE + lane] = self.dominant[i * size + self.places[lane]]
            self.take(self.memory, count)
        return self.table.count_steps(16 + size // 8)
