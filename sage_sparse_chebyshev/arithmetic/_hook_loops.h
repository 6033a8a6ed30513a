/* The Murnaghan-Nakayama rule on rows of residues. weights/_power_sums.py has the method.
 * This needs _residue_loops.h, and the double words of _weight_loops.h. */

/* The partitions inside a hull. Those of one size are numbered in lexicographic order. */
typedef struct {
    int rows, sizes, parts;
    const int64_t *before;
} Shapes;

/* The ways to fill the rows from `row` on with `size` boxes, and less than `part` in that row. */
INLINE int64_t before(const Shapes *shapes, int row, int size, int part)
{
    return shapes->before[((size_t)row * shapes->sizes + size) * shapes->parts + part];
}

/* Write the parts of a partition and the boxes from each row on, each with a final 0. */
INLINE int shape_of(const Shapes *shapes, int size, int64_t number, int *parts, int *boxes)
{
    int length = 0;
    for (; size; length++) {
        int part = 1;
        while (before(shapes, length, size, part + 1) <= number)
            part++;
        number -= before(shapes, length, size, part);
        parts[length] = part, boxes[length] = size, size -= part;
    }
    parts[length] = boxes[length] = 0;
    return length;
}

/* Make a row of `target` for each of the numbered partitions of `size`. A border strip of length
 * k adds or subtracts some of the row in `store` of what it leaves: `moves` has for each k where
 * those columns are taken, where they are put, and how many there are. The rows of each size
 * begin at `starts`, and have these `widths`. The `scratch` takes 2 * rows + 2 integers. */
WIDEST static void add_strips(const Shapes *shapes, int size, const int64_t *numbers, ptrdiff_t count,
                              const int64_t *store, const int64_t *starts, const int64_t *widths,
                              const int64_t *moves, int longest, int64_t *target, ptrdiff_t width,
                              int *scratch, int64_t p)
{
    int *parts = scratch, *boxes = scratch + shapes->rows + 1;
    for (ptrdiff_t n = 0; n < count; n++, target += width) {
        int64_t below = 0;
        memset(target, 0, width * sizeof *target);
        for (int bottom = shape_of(shapes, size, numbers[n], parts, boxes) - 1; bottom >= 0; bottom--) {
            for (int left = parts[bottom + 1]; left < parts[bottom]; left++) {
                int rest = boxes[bottom + 1] + left;
                int64_t lower = below + before(shapes, bottom, rest, left);
                for (int top = bottom, k; (k = parts[top] - left + bottom - top) <= longest; top--) {
                    const int64_t *move = moves + 3 * k;
                    if (move[2]) {
                        int64_t number = lower;
                        for (int row = 0; row < top; row++)
                            number += before(shapes, row, boxes[row] - k, parts[row]);
                        const int64_t *restrict from = store + starts[size - k] + number * widths[size - k] + move[0];
                        int64_t *restrict to = target + move[1];
                        ptrdiff_t columns = move[2];
                        if ((bottom - top) & 1)
                            for (ptrdiff_t c = 0; c < columns; c++)
                                to[c] = DIFFERENCE(to[c], from[c]);
                        else
                            for (ptrdiff_t c = 0; c < columns; c++)
                                to[c] = SUM(to[c], from[c]);
                    }
                    if (!top)
                        break;
                    rest += parts[top] - 1;
                    lower += before(shapes, top - 1, rest, parts[top] - 1);
                }
            }
            below += before(shapes, bottom, boxes[bottom], parts[bottom]);
        }
    }
}

/* Add the products of residues, each taken nearest to 0, down each column of at most 32 rows.
 * The prime lies below 2^62. A total has three words, in two's complement. */
static void add_column_products(const int64_t *a, const int64_t *b, ptrdiff_t rows, ptrdiff_t width,
                                uint64_t *totals, int64_t p)
{
    const int64_t half = p / 2;
    for (ptrdiff_t c = 0; c < width; c++, totals += 3) {
        __int128 sum = 0;
        for (ptrdiff_t k = c; k < rows * width; k += width) {
            int64_t x = a[k] > half ? a[k] - p : a[k];
            sum += (__int128)x * (a == b ? x : b[k] > half ? b[k] - p : b[k]);
        }
        double_word low = ((double_word)totals[1] << 64 | totals[0]) + (double_word)sum;
        totals[2] += (low < (double_word)sum) - (sum < 0);
        totals[0] = (uint64_t)low, totals[1] = (uint64_t)(low >> 64);
    }
}
