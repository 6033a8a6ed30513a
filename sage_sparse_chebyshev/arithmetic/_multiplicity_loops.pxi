# The recursions of Freudenthal and of Racah. Both take the dominant weights as columns, by
# falling distance from -delta, and ``index``, a table into which they were entered in that order.

from libc.math cimport frexp


cdef extern from "_multiplicity_loops.h" nogil:
    enum:
        CHUNK

    ctypedef struct Link:
        int32_t above, next, pairing, count

    void add_root(int32_t *, int32_t *, int, const int32_t *, size_t, const int32_t *, const int32_t *)
    void split_lanes(const int32_t *, int, int32_t *, int32_t *)
    void add_strings(const Link *, size_t, size_t, uint64_t *, const uint64_t *, uint64_t *, int)


cdef class Forms:
    """
    The invariant form of a simple factor at these ``nodes``, and its positive coroots over their heights.

    Both methods take dominant weights as columns, and add delta to them.
    """

    cdef const int32_t[::1] nodes
    cdef const int64_t[:, ::1] gram
    cdef const double[:, ::1] coroots

    def __init__(self, nodes, gram, coroots):
        self.nodes, self.gram, self.coroots = nodes, gram, coroots

    def write_norms(self, const int64_t[:, :] weights, int64_t[::1] norms):
        cdef int64_t shifted[MAX_RANK]
        cdef int64_t norm, earlier
        cdef Py_ssize_t i, j, k
        for k in range(weights.shape[1]):
            norm = 0
            for i in range(self.nodes.shape[0]):
                shifted[i], earlier = weights[self.nodes[i], k] + 1, 0
                for j in range(i):
                    earlier += self.gram[i, j] * shifted[j]
                norm += shifted[i] * (2 * earlier + self.gram[i, i] * shifted[i])
            norms[k] = norm

    def dimension_bits(self, const int64_t[:, :] weights):
        """Bound the length of every dimension. The margin is far above the rounding in Weyl's formula."""
        cdef double pairing, size
        cdef Py_ssize_t i, r, k
        cdef int bits, more, most = 0
        for k in range(weights.shape[1]):
            size, bits = 1, 0
            for r in range(self.coroots.shape[0]):
                pairing = 0
                for i in range(self.nodes.shape[0]):
                    pairing += self.coroots[r, i] * weights[self.nodes[i], k]
                size *= 1 + pairing
                if size > 1e200:
                    size = frexp(size, &more)
                    bits += more
            frexp(size, &more)
            most = max(most, bits + more)
        return most + 1


cdef class Roots:
    """
    The positive roots as ``columns``, the highest first.

    Row ``r`` of ``raised`` holds the numbers of the reflections of root ``r``, and ``lowered[r]``
    has a bit for each negative coordinate of it. Its pairing with a weight is ``unit`` times that
    by ``forms[r]``.
    """

    cdef const int32_t[:, ::1] rows, raised, forms
    cdef const uint64_t[::1] lowered
    cdef int32_t unit
    cdef Table index

    def __init__(self, columns, raised, lowered, forms, unit):
        self.rows, self.raised, self.lowered = columns.T.copy(), raised, lowered
        self.forms, self.unit = forms, unit
        self.index = Table(len(columns), 3, 0, len(forms))
        self.index.insert(columns)


cdef struct RootClass:
    # The place of a root's class under a stabilizer among all classes. Only the highest root of
    # a class has its size; the others have 0.
    uint16_t place, size


cdef class Links:
    """
    For each weight, a link for each class of roots under its stabilizer; ``count`` in all.

    Weights with the same walls form a face, and have the same classes. One more weight, with
    a face and a link of its own, stands for all that lies outside. The caller holds the links.
    """

    cdef Roots roots
    cdef Table index
    cdef int size
    cdef readonly size_t count
    cdef RootClass *classes
    #: For each weight, its face and its first link.
    cdef int32_t *faces
    cdef int32_t *starts
    #: The weights face by face: their numbers, and their coordinates with a chunk to spare.
    cdef int32_t *order
    cdef int32_t *columns

    def __init__(self, Roots roots, Table index, const int32_t[:, ::1] weights):
        cdef int i, k, rank = weights.shape[0], size = weights.shape[1]
        cdef size_t face, stride = size + CHUNK, root_count = roots.rows.shape[0]
        cdef uint64_t *entry
        # The entry of a face is its walls, how many weights it has, and how many classes.
        cdef Table faces = Table(1, 0, 2, size)
        self.roots, self.index, self.size = roots, index, size
        self.faces = <int32_t *>calloc((rank + 3) * stride, 4)
        if not self.faces:
            raise MemoryError
        self.starts, self.order, self.columns = self.faces + stride, self.faces + 2 * stride, self.faces + 3 * stride
        for k in range(size):
            faces.keys[0] = 0
            for i in range(rank):
                faces.keys[0] |= <uint64_t>(weights[i, k] == 0) << i
            faces.make_room()
            self.faces[k] = enter(&faces.entries, faces.keys)
            entry_at(&faces.entries, self.faces[k])[1] += 1
        self.classes = <RootClass *>calloc((faces.entries.count + 1) * root_count, sizeof(RootClass))
        if not self.classes:
            raise MemoryError
        self.faces[size], k = faces.entries.count, 0
        for face in range(faces.entries.count):
            entry = entry_at(&faces.entries, face)
            entry[1], k = k, k + entry[1]
            entry[2] = self.classify(entry[0], self.classes + face * root_count)
        for k in range(size):
            entry = entry_at(&faces.entries, self.faces[k])
            self.order[entry[1]] = k
            for i in range(rank):
                self.columns[i * stride + entry[1]] = weights[i, k]
            entry[1] += 1
            self.count += entry[2]
            self.starts[k + 1] = self.count
        if self.count >> 31:
            raise OverflowError("there are too many links")

    def __dealloc__(self):
        free(self.faces)
        free(self.classes)

    cdef int classify(self, uint64_t walls, RootClass *classes) noexcept:
        """Sort the roots into classes under the reflections in these walls, and count the classes."""
        cdef uint16_t leaders[MAX_RANK * MAX_RANK]
        cdef uint64_t lowered
        cdef int r, count = 0
        for r in range(self.roots.rows.shape[0]):
            lowered = walls & self.roots.lowered[r]
            if lowered:
                classes[r] = RootClass(classes[self.roots.raised[r, lowest_bit(lowered)]].place, 0)
            else:
                classes[r], leaders[count] = RootClass(count, 0), r
                count += 1
            classes[leaders[classes[r].place]].size += 1
        return count

    def connect(self, Group group, int32_t[:, ::1] rows, int start, int stop):
        """Write the links of the weights from ``start`` to ``stop``, taken face by face."""
        cdef LinkBlock block = LinkBlock(self, group, rows)
        cdef Py_ssize_t root_count = self.roots.rows.shape[0]
        cdef const RootClass *classes
        cdef int r, k, face, end
        with nogil:
            while start < stop:
                face, end = self.faces[self.order[start]], start + 1
                while end < min(stop, start + LANES) and self.faces[self.order[end]] == face:
                    end += 1
                classes = self.classes + face * root_count
                for r in range(root_count):
                    if classes[r].size:
                        for k from start <= k < end by CHUNK:
                            block.add(k, min(<int>CHUNK, end - k), r, classes[r])
                start = end
            block.settle()

    def freudenthal(self, const int32_t[:, ::1] rows, uint64_t[:, ::1] room, const int64_t[::1] norms,
                    uint64_t[:, ::1] given, uint64_t[:, ::1] result, bint inverse, int64_t passes):
        """
        Add to ``result`` the characters ``given`` in orbit sums, or with ``inverse`` the converse.

        Characters with the same eigenvalue of the Casimir operator obey the same recursion,
        so each run of equal ``norms`` takes one pass. What is left after so many ``passes`` stays
        in ``given``. The ``room`` has an integer for each link and each weight, and two more.
        """
        cdef int size = self.size, limbs = given.shape[1], first = 0, last, cleared = 0, k
        cdef size_t width = 8 * limbs
        cdef uint64_t *strings = &room[0, 0]
        cdef uint64_t *counts = &room[self.count + 1, 0]
        cdef uint64_t *total
        with nogil:
            memset(strings + self.count * limbs, 0, width)
            memset(counts + <size_t>size * limbs, 0, width)
            while passes:
                while first < size and is_zero(&given[first, 0], limbs):
                    first += 1
                if first == size:
                    break
                last = first
                while last < size and norms[last] == norms[first]:
                    last += 1
                # Nothing lies above the highest weights of this pass.
                memset(counts + <size_t>cleared * limbs, 0, (first - cleared) * width)
                memset(&room[self.starts[cleared], 0], 0, (self.starts[last] - self.starts[cleared]) * width)
                memcpy(counts + <size_t>first * limbs, &given[first, 0], (last - first) * width)
                for k in range(first, last):
                    add_multiple(&result[k, 0], &given[k, 0], 1, limbs)
                    memset(&given[k, 0], 0, width)
                for k in range(last, size):
                    total = counts + <size_t>k * limbs
                    add_strings(<const Link *>&rows[0, 0], self.starts[k], self.starts[k + 1], strings, counts, total, limbs)
                    if divide(total, norms[first] - norms[k], limbs):
                        raise OverflowError("a multiplicity has outgrown its words")
                    if inverse:
                        add_multiple(&given[k, 0], total, -1, limbs)
                    else:
                        add_multiple(&result[k, 0], total, 1, limbs)
                    self.index.count_steps((self.starts[k + 1] - self.starts[k] + 1) * limbs)
                cleared, first, passes = first, last, passes - 1


@cython.final
cdef class LinkBlock:
    """The links that one thread has begun, whose weights wait to be folded together."""

    cdef Links links
    cdef Group group
    cdef int32_t[:, ::1] rows
    cdef int waiting
    cdef int32_t places[LANES]
    cdef int32_t counts[LANES]
    cdef int32_t pairings[LANES]
    cdef int32_t pairs[MAX_RANK * LANES]
    cdef int32_t weights[MAX_RANK * LANES]
    cdef int32_t roots[MAX_RANK * LANES]
    cdef uint64_t keys[MAX_RANK * LANES]

    def __init__(self, links, group, rows):
        self.links, self.group, self.rows = links, group, rows

    cdef inline void add(self, int start, int count, int root, RootClass kind) noexcept nogil:
        cdef int lane
        if self.waiting + CHUNK > LANES:
            self.settle()
        add_root(
            self.pairs + self.waiting, self.pairings + self.waiting, self.group.diagram.rank,
            self.links.columns + start, self.links.size + CHUNK,
            &self.links.roots.rows[root, 0], &self.links.roots.forms[root, 0],
        )
        for lane in range(count):
            self.places[self.waiting + lane] = self.links.starts[self.links.order[start + lane]] + kind.place
            self.counts[self.waiting + lane] = 2 * self.links.roots.unit * kind.size
        self.waiting += count

    cdef void settle(self) noexcept nogil:
        cdef Entries *index = &self.links.index.entries
        cdef Entries *roots = &self.links.roots.index.entries
        cdef Link *links = <Link *>&self.rows[0, 0]
        cdef const RootClass *classes = self.links.classes
        cdef int32_t signs[LANES]
        cdef int32_t above[LANES]
        cdef int32_t root[LANES]
        cdef int32_t weight
        cdef int k
        fold_lanes(&self.group.diagram, self.pairs, signs, False, index.bits + 3)
        split_lanes(self.pairs, index.rank, self.weights, self.roots)
        pack_lanes(index, self.weights, self.keys)
        find_lanes(index, self.keys, self.waiting, above)
        # A root pairs positively with its dominant weight, so it is among the positive ones.
        pack_lanes(roots, self.roots, self.keys)
        find_lanes(roots, self.keys, self.waiting, root)
        for k in range(self.waiting):
            weight = min(<uint32_t>above[k], <uint32_t>self.links.size)
            links[self.places[k]] = Link(
                weight, self.links.starts[weight] + classes[self.links.faces[weight] * roots.count + root[k]].place,
                self.pairings[k], self.counts[k],
            )
        self.waiting = 0


def racah(Group group, Table index, const int32_t[:, ::1] weights, const int32_t[:, ::1] shifts,
          const int64_t[::1] signs, uint64_t[:, ::1] values):
    """
    Turn the coefficients of characters into those of orbit sums, in place.

    This divides by Weyl's denominator: the ``shifts`` are delta minus its other images.
    """
    cdef int size = weights.shape[1], order = shifts.shape[1], limbs = values.shape[1]
    cdef int start, count, w, lane, above
    cdef int32_t *found = <int32_t *>malloc(4 * <size_t>order * LANES)
    try:
        if not found:
            raise MemoryError
        with nogil:
            for start from 0 <= start < size by LANES:
                count = min(<int>LANES, size - start)
                for w in range(order):
                    add_lanes(index.block, index.entries.rank, &weights[0, start], size, count, &shifts[0, w], order)
                    fold_lanes(&group.diagram, index.block, index.signs, False, index.entries.bits)
                    pack_lanes(&index.entries, index.block, index.keys)
                    find_lanes(&index.entries, index.keys, count, found + w * LANES)
                for lane in range(count):
                    for w in range(order):
                        above = found[w * LANES + lane]
                        if above >= 0:
                            add_multiple(&values[start + lane, 0], &values[above, 0], -signs[w], limbs)
                index.count_steps(<int64_t>order * LANES * limbs)
    finally:
        free(found)
