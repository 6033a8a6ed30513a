# Littlewood-Richardson tableaux, a letter at a time. weights/_tableaux.py has the method.

cdef extern from *:
    bint sum_overflows "__builtin_add_overflow" (int64_t, int64_t, int64_t *) nogil


cdef struct Field:
    int word, shift
    uint64_t mask


cdef inline int64_t field_of(const uint64_t *key, Field field) noexcept nogil:
    return key[field.word] >> field.shift & field.mask


cdef void clear(Entries *table, int words) noexcept nogil:
    free(table.slots)
    free(table.entries)
    memset(table, 0, sizeof(Entries))
    table.words, table.limbs = words, 1


cdef struct Row:
    # The letter gets from ``least`` to ``most`` boxes here, and ``needed`` to ``allowed`` so far.
    int number
    int64_t least, most, needed, allowed


cdef class Tableaux:
    """
    States with a coefficient each: a shape inside ``hull``, and where the last letter lies in it.

    The ``shapes`` at the start have one more column than there are rows, which is carried along.
    No letter has more than ``widest`` boxes, and there are never more than ``most`` states.
    """

    cdef Entries states, following
    cdef int rows, shape_words, active
    cdef size_t most
    cdef int64_t boxes, kept, steps, looked
    cdef bint is_first
    cdef const int64_t[::1] hull, needed, floor
    #: Those of the shape, of the carried number, and of the letter's boxes in each row.
    cdef Field *fields
    cdef Row *plan
    #: The numbers of the states, so ordered that those of one shape follow one another.
    cdef uint32_t *members
    cdef uint32_t *starts
    #: For the states of one shape, their coefficients, their bounds by rows, and lists of them.
    cdef size_t group, room
    cdef int64_t *values
    cdef int32_t *bounds
    cdef int32_t *lists
    cdef uint64_t *key
    cdef uint64_t *keys
    cdef int64_t pending[LANES]
    cdef int32_t lanes[LANES]
    cdef int waiting

    def __init__(self, const int64_t[:, ::1] shapes, const int64_t[::1] values,
                 const int64_t[::1] hull, int64_t widest, most):
        cdef int i, word = 0, used = 0, bits, rows = hull.shape[0]
        cdef Py_ssize_t k
        if shapes.shape[1] != rows + 1 or shapes.shape[0] != values.shape[0] or not rows:
            raise ValueError("the arrays do not match")
        if max(hull[0], widest) > LARGEST_COORDINATE:
            raise OverflowError("the parts are out of the kernel's range")
        self.rows, self.hull, self.most, self.is_first = rows, hull, min(most, 1 << 30), True
        self.fields = <Field *>calloc(2 * rows + 1, sizeof(Field))
        self.plan = <Row *>calloc(rows, sizeof(Row))
        if not self.fields or not self.plan:
            raise MemoryError
        tags = 0
        for k in range(shapes.shape[0]):
            tags |= shapes[k, rows]
        for i in range(2 * rows + 1):
            largest = hull[i] if i < rows else tags if i == rows else min(hull[i - rows - 1], widest)
            bits = max(1, int(largest).bit_length())
            if used + bits > 64 or i == rows + 1:
                word, used = word + 1, 0
            self.fields[i] = Field(word, used, (<uint64_t>1 << bits) - 1)
            used += bits
        self.shape_words = self.fields[rows].word + 1
        self.key = <uint64_t *>calloc((word + 1) * (LANES + 1), 8)
        if not self.key:
            raise MemoryError
        self.keys = self.key + word + 1
        for i in range(LANES):
            self.lanes[i] = i
        clear(&self.following, self.shape_words)
        for k in range(shapes.shape[0]):
            memset(self.key, 0, 8 * self.shape_words)
            for i in range(rows + 1):
                self.key[self.fields[i].word] |= <uint64_t>shapes[k, i] << self.fields[i].shift
            self.emit(values[k])
        self.flush()

    def __dealloc__(self):
        clear(&self.states, 0)
        clear(&self.following, 0)
        free(self.fields)
        free(self.plan)
        free(self.members)
        free(self.starts)
        free(self.values)
        free(self.bounds)
        free(self.lists)
        free(self.key)

    def __len__(self):
        return self.following.count

    cdef inline int emit(self, int64_t value) except -1 nogil:
        cdef int w
        for w in range(self.following.words):
            self.keys[w * LANES + self.waiting] = self.key[w]
        self.pending[self.waiting] = value
        self.waiting += 1
        return self.flush() if self.waiting == LANES else 0

    cdef int flush(self) except -1 nogil:
        cdef int lane
        cdef int32_t numbers[LANES]
        cdef int64_t *total
        if self.following.count > self.most:
            raise TableFull
        if not has_room(&self.following) and not grow(&self.following):
            raise MemoryError
        enter_lanes(&self.following, self.keys, self.lanes, self.waiting, numbers)
        for lane in range(self.waiting):
            total = <int64_t *>value_at(&self.following, numbers[lane])
            if sum_overflows(total[0], self.pending[lane], total):
                raise OverflowError("a coefficient has outgrown a word")
        lane, self.waiting = self.waiting, 0
        return self.count_steps(16 * lane)

    cdef inline int count_steps(self, int64_t steps) except -1 nogil:
        self.steps += steps
        if self.steps > self.looked + 8 * PATIENCE:
            self.looked = self.steps
            with gil:
                PyErr_CheckSignals()
        return 0

    def begin(self, int64_t boxes, int64_t kept, const int64_t[::1] needed, const int64_t[::1] floor):
        """
        Turn to a letter with so many ``boxes``, and return the number of distinct shapes.

        The places of the first ``kept`` boxes bound the next letter. Down to each row so many
        are ``needed``, and each shape must come to contain ``floor``.
        """
        cdef Entries shapes
        cdef size_t k, count = self.following.count
        cdef uint32_t *owners
        if needed.shape[0] != self.rows or floor.shape[0] != self.rows or not 0 <= kept <= boxes:
            raise ValueError("the arrays do not match")
        self.is_first = not self.kept
        self.boxes, self.kept, self.needed, self.floor = boxes, kept, needed, floor
        clear(&self.states, 0)
        free(self.following.slots)
        self.following.slots = NULL
        self.states = self.following
        memset(&self.following, 0, sizeof(Entries))
        clear(&self.following, self.fields[2 * self.rows].word + 1 if kept else self.shape_words)
        free(self.members)
        free(self.starts)
        self.members = <uint32_t *>malloc(4 * count + 4)
        self.starts = <uint32_t *>calloc(count + 2, 4)
        owners = <uint32_t *>malloc(4 * count + 4)
        memset(&shapes, 0, sizeof(Entries))
        clear(&shapes, self.shape_words)
        try:
            if not self.members or not self.starts or not owners:
                raise MemoryError
            for k in range(count):
                if shapes.count == shapes.room and not grow(&shapes):
                    raise MemoryError
                owners[k] = enter(&shapes, entry_at(&self.states, k)) + 1
                self.starts[owners[k] + 1] += 1
                self.count_steps(8)
            for k in range(shapes.count):
                self.starts[k + 2] += self.starts[k + 1]
            for k in range(count):
                self.members[self.starts[owners[k]]] = k
                self.starts[owners[k]] += 1
            return shapes.count
        finally:
            free(owners)
            clear(&shapes, 0)

    def fill(self, size_t first, size_t last):
        """Add the letter to the shapes in this range, and return all the steps taken so far."""
        cdef size_t shape
        with nogil:
            for shape in range(first, last):
                if self.prepare(self.members + self.starts[shape], self.starts[shape + 1] - self.starts[shape]):
                    self.place(0, 0, self.lists, self.group, self.lists + self.group)
            self.flush()
        return self.steps

    cdef int prepare(self, const uint32_t *members, size_t count) except -1 nogil:
        """Read the states of one shape, and say whether the letter can fit."""
        cdef const uint64_t *entry = entry_at(&self.states, members[0])
        cdef int i, j, active = 0
        cdef int64_t part, above = self.hull[0], needed = self.boxes, allowed = self.boxes, bound
        cdef size_t k
        cdef Row *row
        self.count_steps(4 * self.rows)
        for i in range(self.rows):
            part, row = field_of(entry, self.fields[i]), self.plan + active
            row.number, row.needed = i, self.needed[i]
            row.least, row.most = max(self.floor[i] - part, 0), min(above, self.hull[i]) - part
            if row.least > row.most:
                return 0
            if row.most:
                active += 1
            elif active:
                self.plan[active - 1].needed = row.needed
            elif row.needed:
                return 0
            above = part
        for j in range(active - 1, -1, -1):
            row = self.plan + j
            row.needed, row.allowed = max(row.needed, needed), allowed
            needed, allowed = row.needed - row.most, allowed - row.least
        if needed > 0 or allowed < 0:
            return 0
        if count > self.room:
            free(self.values)
            free(self.bounds)
            free(self.lists)
            self.room = 2 * count
            self.values = <int64_t *>malloc(8 * self.room)
            self.bounds = <int32_t *>malloc(4 * self.room * self.rows)
            self.lists = <int32_t *>malloc(4 * self.room * (self.rows + 2))
            if not self.values or not self.bounds or not self.lists:
                self.room = 0
                raise MemoryError
        self.active, self.group = active, count
        memset(self.key, 0, 8 * self.following.words)
        memcpy(self.key, entry, 8 * self.shape_words)
        for k in range(count):
            entry, i = entry_at(&self.states, members[k]), 0
            self.values[k], self.lists[k] = entry[self.states.words], k
            bound = self.boxes if self.is_first else 0
            for j in range(active):
                while i < self.plan[j].number and not self.is_first:
                    bound += field_of(entry, self.fields[self.rows + 1 + i])
                    i += 1
                self.bounds[j * count + k] = bound
        self.count_steps(count * (8 + active))
        return 1

    cdef int place(self, int first, int64_t placed, const int32_t *given, size_t size, int32_t *live) except -1 nogil:
        """Place the other boxes from a row on, for the states that allow those ``placed``."""
        cdef int j
        cdef int64_t count, total, least, most
        cdef size_t k, alive, before
        cdef const int32_t *source
        cdef const int32_t *bounds
        cdef uint64_t grown, marked
        cdef Row *row
        cdef Field shape, mark
        for j in range(first, self.active):
            row, bounds, source, before = self.plan + j, self.bounds + j * self.group, given, size
            shape, mark = self.fields[row.number], self.fields[self.rows + 1 + row.number]
            least, most = max(row.least, row.needed - placed), min(row.most, row.allowed - placed)
            for count in range(max(least, 1), most + 1):
                alive = 0
                for k in range(before):
                    live[alive] = source[k]
                    alive += bounds[source[k]] >= placed + count
                self.count_steps(before + 4)
                if not alive:
                    break
                source, before = live, alive
                grown = <uint64_t>count << shape.shift
                marked = <uint64_t>max(min(count, self.kept - placed), 0) << mark.shift
                self.key[shape.word] += grown
                self.key[mark.word] += marked
                if placed + count < self.boxes:
                    self.place(j + 1, placed + count, live, alive, live + alive)
                else:
                    total = 0
                    for k in range(alive):
                        if sum_overflows(total, self.values[live[k]], &total):
                            raise OverflowError("a coefficient has outgrown a word")
                    self.emit(total)
                self.key[shape.word] -= grown
                self.key[mark.word] -= marked
            if least > 0:
                break
        return 0

    def export(self, int64_t[:, ::1] shapes, int64_t[::1] values):
        """Write the shapes as columns, each with its carried number, and their coefficients."""
        cdef size_t k
        cdef int i
        cdef const uint64_t *entry
        for k in range(self.following.count):
            entry = entry_at(&self.following, k)
            for i in range(self.rows + 1):
                shapes[i, k] = field_of(entry, self.fields[i])
            values[k] = entry[self.following.words]
