# Products of orbit sums with targets. weights/_kernel_calls.py prepares the buffers.


cdef extern from "_product_loops.h" nogil:
    ctypedef struct Summands:
        const int32_t *rows
        size_t stride
        int count
        const uint64_t *coefficients
        int limbs

    int multiply_block(const Diagram *, Entries *, size_t, const Summands *, const Summands *, bint)


cdef enum:
    # So many terms meet one block after another. Their sums lie close, and so stay in the cache.
    AT_ONCE = 32


cdef class ProductWalk(Walk):
    """Adds each weight to each target and a ``shift``, and folds the sum into the table."""

    cdef int32_t *targets
    cdef int size
    cdef const uint64_t[:, ::1] target_coefficients
    cdef int32_t shift[MAX_RANK]
    cdef bint skew

    def __init__(self, group, table, part, parts, tuple shift, skew):
        Walk.__init__(self, group, table, part, parts)
        self.skew = skew
        for i in range(len(shift)):
            self.shift[i] = shift[i]

    def __dealloc__(self):
        free(self.targets)

    def add(self, const int64_t[:, :] dominant, coefficients, const int64_t[:, :] targets, target_coefficients):
        """Add the product of these orbit sums with these targets."""
        cdef size_t first = 0, size = targets.shape[1]
        # Many targets are divided among the threads, and otherwise the orbits are.
        cdef bint are_many = size >= 16 * self.parts
        self.coefficients, self.target_coefficients = coefficients, target_coefficients
        if are_many:
            first = size * self.part // self.parts
            size = size * (self.part + 1) // self.parts - first
        self.size = size
        with nogil:
            label(&self.targets, targets, self.shift, first, size, 1)
            self.walk(dominant, not are_many)

    cdef int take(self, const int32_t *weights, int count) except -1 nogil:
        cdef Summands own = Summands(weights, STRIDE, count, &self.coefficients[0, 0], self.coefficients.shape[1])
        cdef Summands targets = Summands(
            self.targets, self.size, self.size, &self.target_coefficients[0, 0], self.target_coefficients.shape[1]
        )
        # The longer list fills the lanes.
        return self.multiply(own, targets) if count >= min(self.size, <int>LANES) else self.multiply(targets, own)

    cdef int multiply(self, Summands wide, Summands narrow) except -1 nogil:
        cdef Entries *entries = &self.table.entries
        cdef Summands block = wide, some = narrow
        cdef int start, first = 0, done, taken
        while first < narrow.count:
            for start from 0 <= start < wide.count by LANES:
                block.rows, block.count, done = wide.rows + start, min(wide.count - start, <int>LANES), first
                while done < min(first + AT_ONCE, narrow.count):
                    self.table.make_room()
                    some.rows, some.count = narrow.rows + done, min(first + AT_ONCE, narrow.count) - done
                    taken = multiply_block(&self.group.diagram, entries, self.table.most, &block, &some, self.skew)
                    self.table.count_steps(<int64_t>taken * LANES * entries.limbs)
                    done += taken
            first += AT_ONCE
        return 0
