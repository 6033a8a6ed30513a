# Orbits, walked and folded into a hash table. weights/_kernel_calls.py prepares the buffers.

from cpython.exc cimport PyErr_CheckSignals
from libc.string cimport memcpy, memset


cdef extern from "_weight_loops.h" nogil:
    enum:
        LANES
        MAX_RANK

    ctypedef struct Diagram:
        int rank, node_count
        const int32_t *nodes
        const int32_t *starts
        const int32_t *neighbours

    bint is_zero(const uint64_t *, int)
    void add_multiple(uint64_t *, const uint64_t *, int64_t, int)
    uint64_t divide(uint64_t *, uint64_t, int)
    void add_lanes(int32_t *, int, const int32_t *, size_t, int, const int32_t *, size_t)
    void fold_lanes(const Diagram *, int32_t *, int32_t *, bint, int)
    void flag_dominant(const Diagram *, const int32_t *, int32_t *)
    int list_lanes(int32_t *, const int32_t *, int)
    void map_lanes(int32_t *, const int32_t *, int, int, const int32_t *, size_t, int)
    int reflect_moved(const Diagram *, int, const int32_t *, int32_t *, size_t, int)
    int lowest_bit "__builtin_ctzll" (uint64_t)


cdef extern from "_weight_table.h" nogil:
    ctypedef struct Entries:
        int rank, bits, words, limbs
        size_t count, room
        uint64_t signs
        uint32_t *slots
        uint64_t *entries

    void pack_lanes(const Entries *, const int32_t *, uint64_t *)
    uint64_t *entry_at(const Entries *, size_t)
    uint64_t *value_at(const Entries *, size_t)
    void unpack(const Entries *, const uint64_t *, int64_t *, size_t)
    void add_keys(const Entries *, const uint64_t *, const uint64_t *, uint64_t *)
    int32_t enter(Entries *, const uint64_t *)
    void enter_lanes(Entries *, const uint64_t *, const int32_t *, int, int32_t *)
    void find_lanes(Entries *, const uint64_t *, int, int32_t *)
    bint has_room(const Entries *)
    bint grow(Entries *)


cdef enum:
    # The weights in one buffer of a walk, and the distance between its rows.
    BUFFER = 256
    STRIDE = BUFFER + 16
    # Steps of about ten nanoseconds between two looks at Ctrl-C.
    PATIENCE = 1 << 21

LARGEST_RANK = MAX_RANK
LARGEST_COORDINATE = (1 << 28) - 1


class TableFull(Exception):
    """A table would need more entries than it was allowed."""


class Abandoned(Exception):
    """Another thread has failed or was interrupted."""


def largest_size(const int64_t[:, :] words):
    """Return the largest absolute value. On the usual few words, NumPy takes longer to start."""
    cdef Py_ssize_t i, k
    cdef int64_t low = 0, high = 0
    for i in range(words.shape[0]):
        for k in range(words.shape[1]):
            low, high = min(low, words[i, k]), max(high, words[i, k])
    return max(<object>high, -<object>low)


def largest_pairing(const int64_t[:, :] columns, tuple form):
    """Return the largest sum of absolute values times ``form``, or ``None`` if words are too short."""
    cdef Py_ssize_t i, k
    cdef int64_t factors[MAX_RANK]
    cdef uint64_t size, total, largest = 0, sizes = 0
    for i in range(columns.shape[0]):
        factors[i] = form[i]
    for k in range(columns.shape[1]):
        total = 0
        for i in range(columns.shape[0]):
            size = columns[i, k] if columns[i, k] >= 0 else -columns[i, k]
            total, sizes = total + size * factors[i], sizes | size
        largest = max(largest, total)
    return None if sizes >> 40 else largest


cdef int label(int32_t **rows, const int64_t[:, :] columns, const int32_t *shift, Py_ssize_t first,
               Py_ssize_t count, Py_ssize_t step) except -1 nogil:
    """Replace ``rows`` by so many shifted columns from the ``first`` on, and one more of their numbers."""
    cdef Py_ssize_t i, k
    free(rows[0])
    rows[0] = <int32_t *>malloc(4 * (columns.shape[0] + 1) * count + 1)
    if not rows[0]:
        raise MemoryError
    for i in range(columns.shape[0]):
        for k in range(count):
            rows[0][i * count + k] = columns[i, first + k * step] + (shift[i] if shift else 0)
    for k in range(count):
        rows[0][columns.shape[0] * count + k] = first + k * step
    return 0


cdef class Group:
    """
    A Weyl group: its reflections, as ``Diagram`` has them, and the way through its orbits.

    An orbit grows along a chain of parabolic subgroups, one for each level. The ``moves``
    of a level are triples (node, source buffer, target buffer), and each makes one coset.
    """

    cdef Diagram diagram
    cdef const int32_t[::1] nodes, starts, neighbours, level_starts, moves
    cdef int levels, buffers

    def __init__(self, nodes, starts, neighbours, level_starts, moves, buffers):
        self.nodes, self.starts, self.neighbours = nodes, starts, neighbours
        self.level_starts, self.moves, self.buffers = level_starts, moves, buffers
        self.levels = len(level_starts) - 1
        if not 0 < len(starts) - 1 <= MAX_RANK or buffers > MAX_RANK:
            raise ValueError("the rank is out of the kernel's range")
        self.diagram = Diagram(
            len(starts) - 1, len(nodes), &self.nodes[0], &self.starts[0], &self.neighbours[0]
        )


@cython.final
cdef class Table:
    """
    At most ``most`` weights with coordinates up to ``bound``, each with an integer.

    Every method that takes long releases the GIL, looks at Ctrl-C, and gives up
    once the first byte of ``stop`` is set. One thread at a time may change a table.
    """

    cdef Entries entries
    cdef size_t most
    cdef int64_t impatience
    cdef const uint8_t[::1] stop
    cdef int32_t block[MAX_RANK * LANES]
    cdef uint64_t keys[MAX_RANK * LANES]
    cdef int32_t signs[LANES]
    cdef int32_t lanes[LANES]
    cdef int32_t numbers[LANES]

    def __init__(self, int rank, bound, int limbs, most, stop=b"\0"):
        if not 0 < rank <= MAX_RANK or not 0 <= bound <= LARGEST_COORDINATE:
            raise OverflowError("the weights are out of the kernel's range")
        cdef int place, bits = bound.bit_length() + 1
        self.entries.rank, self.entries.bits, self.entries.limbs = rank, bits, limbs
        self.entries.words = (rank - 1) // (64 // bits) + 1
        for place in range(64 // bits):
            self.entries.signs |= <uint64_t>1 << (place + 1) * bits - 1
        self.most, self.stop = min(most, 1 << 30), stop
        self.make_room()

    def __dealloc__(self):
        free(self.entries.slots)
        free(self.entries.entries)

    def __len__(self):
        return self.entries.count

    cdef inline int make_room(self) except -1 nogil:
        """Make room for one block."""
        if self.entries.count > self.most:
            raise TableFull
        if not has_room(&self.entries) and not grow(&self.entries):
            raise MemoryError
        return 0

    cdef inline int count_steps(self, int64_t steps) except -1 nogil:
        self.impatience += steps
        if self.impatience > PATIENCE:
            self.impatience = 0
            with gil:
                PyErr_CheckSignals()
                if self.stop[0]:
                    raise Abandoned
        return 0

    cdef inline int enter_keys(self, int count) except -1 nogil:
        """Enter the packed weights in the first so many ``lanes``, of which none are then left."""
        self.make_room()
        enter_lanes(&self.entries, self.keys, self.lanes, count, self.numbers)
        return 0

    cdef inline int enter_block(self, int count) except -1 nogil:
        """Enter the weights whose sign is not 0, list their lanes and numbers, and count them."""
        cdef int chosen = list_lanes(self.lanes, self.signs, count)
        if chosen:
            pack_lanes(&self.entries, self.block, self.keys)
            self.enter_keys(chosen)
        self.count_steps(LANES + chosen * self.entries.limbs)
        return chosen

    def insert(self, const int32_t[:, ::1] weights):
        """Enter the columns, in their order."""
        cdef int32_t origin = 0
        cdef Py_ssize_t start, size = weights.shape[1]
        cdef int count
        with nogil:
            for start from 0 <= start < size by LANES:
                count = min(<Py_ssize_t>LANES, size - start)
                add_lanes(self.block, self.entries.rank, &weights[0, start], size, count, &origin, 0)
                memset(self.signs, 1, sizeof(self.signs))
                self.enter_block(count)

    def absorb(self, Table other):
        """Add the terms of a table that was made with the same arguments."""
        cdef size_t start
        cdef int w, lane, count, limbs = self.entries.limbs
        with nogil:
            for start from 0 <= start < other.entries.count by LANES:
                count = min(<size_t>LANES, other.entries.count - start)
                for lane in range(count):
                    self.lanes[lane] = lane
                    for w in range(self.entries.words):
                        self.keys[w * LANES + lane] = entry_at(&other.entries, start + lane)[w]
                self.enter_keys(count)
                for lane in range(count):
                    add_multiple(value_at(&self.entries, self.numbers[lane]), value_at(&other.entries, start + lane), 1, limbs)
                self.count_steps(count * limbs)

    def count_nonzero(self):
        """Count the weights whose integer is not 0, and say whether each of those fits in 63 bits."""
        cdef size_t number, count = 0
        cdef const int64_t *value
        cdef int k, limbs = self.entries.limbs
        cdef bint are_short = True
        for number in range(self.entries.count):
            value = <int64_t *>entry_at(&self.entries, number) + self.entries.words
            count += not is_zero(<uint64_t *>value, limbs)
            for k in range(1, limbs):
                are_short &= value[k] == value[0] >> 63 and <uint64_t>value[0] != 1ULL << 63
        return count, are_short

    def export(self, int64_t[:, ::1] weights, uint64_t[:, ::1] values):
        """Write the weights as columns, and the lowest words of any integers but 0 as rows."""
        cdef size_t number, k = 0
        cdef uint64_t *entry
        cdef int i, words = self.entries.words, limbs = self.entries.limbs
        with nogil:
            for number in range(self.entries.count):
                entry = entry_at(&self.entries, number)
                if not limbs or not is_zero(entry + words, limbs):
                    unpack(&self.entries, entry, &weights[0, k], weights.shape[1])
                    for i in range(values.shape[1]):
                        values[k, i] = entry[words + i]
                    k += 1

    def close_downwards(self, const int32_t[:, ::1] steps, const uint64_t[:, ::1] conditions):
        """
        Enter all that the columns of ``steps`` lead to from the weights of the table.

        A step is taken where its row of ``conditions`` holds. That has two pairs of masks: among
        the coordinates in the first, just those in the second are 0, and then the same for 1.
        """
        cdef Table packed = Table(self.entries.rank, (1 << self.entries.bits - 1) - 1, 0, 1 << 30)
        cdef int64_t weight[MAX_RANK]
        cdef uint64_t zeros, ones, taken
        cdef const uint64_t *condition
        cdef size_t number = 0
        cdef int i, k, first, count = 0
        packed.insert(steps)
        with nogil:
            for k in range(LANES):
                self.lanes[k] = k
            while number < self.entries.count:
                unpack(&self.entries, entry_at(&self.entries, number), weight, 1)
                zeros = ones = 0
                for i in range(self.entries.rank):
                    zeros |= <uint64_t>(weight[i] == 0) << i
                    ones |= <uint64_t>(weight[i] == 1) << i
                for first from 0 <= first < conditions.shape[0] by 64:
                    taken = 0
                    for k in range(min(<int>conditions.shape[0], first + 64) - 1, first - 1, -1):
                        condition = &conditions[k, 0]
                        taken = 2 * taken + (not (zeros & condition[0] ^ condition[1]) | (ones & condition[2] ^ condition[3]))
                    while taken:
                        if count == LANES:
                            count = self.enter_keys(count)
                        k, taken = first + lowest_bit(taken), taken & taken - 1
                        add_keys(&self.entries, entry_at(&self.entries, number), entry_at(&packed.entries, k), self.keys + count)
                        count += 1
                self.count_steps(8 + conditions.shape[0] // 8)
                number += 1
                if number == self.entries.count:
                    count = self.enter_keys(count)
            self.make_room()


cdef class Walk:
    """
    Walks the orbits of dominant weights without storing them, and hands them to ``take``.

    A weight has a label, in a row after its coordinates, that points to its coefficient.
    A reflection is applied only where it lowers, so each weight is reached once.
    Of ``parts`` walks over the same orbits, each does the share of its ``part``.
    """

    cdef Group group
    cdef Table table
    cdef const uint64_t[:, ::1] coefficients
    cdef int32_t *memory
    cdef int32_t *dominant
    cdef int filled[MAX_RANK + 1]
    cdef size_t buffer_size, turn, part, parts
    cdef bint is_shared

    def __init__(self, Group group, Table table, part, parts):
        self.group, self.table, self.part, self.parts = group, table, part, parts
        self.buffer_size = (group.diagram.rank + 1) * STRIDE
        self.memory = <int32_t *>malloc(4 * self.buffer_size * (group.levels * group.buffers + 1))
        if not self.memory:
            raise MemoryError

    def __dealloc__(self):
        free(self.memory)
        free(self.dominant)

    cdef int walk(self, const int64_t[:, :] dominant, bint is_shared) except -1 nogil:
        """Walk this part's share of the orbits or, unless they are shared, all of them."""
        cdef int level
        self.is_shared = is_shared
        label(&self.dominant, dominant, NULL, 0, dominant.shape[1], 1)
        self.append(0, self.dominant, dominant.shape[1], dominant.shape[1])
        for level in range(self.group.levels + 1):
            self.flush(level)
        return 0

    cdef inline int32_t *buffer(self, int level, int number) noexcept nogil:
        return self.memory + (level * self.group.buffers + number) * self.buffer_size

    cdef int append(self, int level, const int32_t *weights, size_t stride, size_t count) except -1 nogil:
        cdef size_t size
        cdef int i
        # Whole blocks need not wait in the last buffer.
        if level == self.group.levels > 0 and count >= LANES:
            size = count - count % LANES
            self.take(weights, size)
            weights, count = weights + size, count - size
        while count:
            size = min(count, <size_t>(BUFFER - self.filled[level]))
            for i in range(self.group.diagram.rank + 1):
                memcpy(
                    self.buffer(level, 0) + i * STRIDE + self.filled[level], weights + i * stride, 4 * size
                )
            self.filled[level] += size
            weights, count = weights + size, count - size
            if self.filled[level] == BUFFER:
                self.flush(level)
        return 0

    cdef int flush(self, int level) except -1 nogil:
        cdef int counts[MAX_RANK]
        cdef const int32_t *move
        cdef int k
        counts[0], self.filled[level] = self.filled[level], 0
        if not counts[0]:
            return 0
        if self.is_shared and level == max(self.group.levels - 1, 0):
            self.turn += 1
            if self.turn % self.parts != self.part:
                return self.table.count_steps(counts[0])
        if level == self.group.levels:
            return self.take(self.buffer(level, 0), counts[0])
        self.append(level + 1, self.buffer(level, 0), STRIDE, counts[0])
        for k in range(self.group.level_starts[level], self.group.level_starts[level + 1]):
            move = &self.group.moves[3 * k]
            counts[move[2]] = counts[move[1]] and reflect_moved(
                &self.group.diagram, move[0], self.buffer(level, move[1]),
                self.buffer(level, move[2]), STRIDE, counts[move[1]],
            )
            self.append(level + 1, self.buffer(level, move[2]), STRIDE, counts[move[2]])
        return 0

    cdef int take(self, const int32_t *weights, int count) except -1 nogil:
        raise NotImplementedError
