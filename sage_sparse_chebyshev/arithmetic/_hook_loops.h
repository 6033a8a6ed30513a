/* The Murnaghan-Nakayama rule on rows of residues. weights/_power_sums.py has the method.
 * This needs _residue_loops.h, and the double words of _weight_loops.h. */

/* Strips are listed for up to so many partitions at once, whose rows have about so many residues. */
enum { STRIP_BLOCK = 63, STRIP_BLOCK_ENTRIES = 4096 };

/* A border strip: the number of what it leaves, its partition in the block, and -1 if it is odd. */
typedef struct {
    int64_t rest;
    int32_t owner, sign;
} Strip;

/* A row of a partition, with the boxes from it on, and the numbers that the rows above allow. */
typedef struct {
    int part, boxes;
    int64_t first, end;
} ShapeRow;

/* The partitions inside a hull. Those of one size are numbered in lexicographic order. */
typedef struct {
    int rows, sizes, parts;
    const int64_t *before;
    /* The partition at hand, which ends in an empty row. */
    int length;
    ShapeRow *shape;
    /* By row and k: what the rows above add to the number, if k boxes are taken from below. */
    int64_t *above;
    /* By length: the strips of a block, with room for one in each row, and where they end. */
    Strip *strips, **ends;
} Shapes;

/* The ways to fill the rows from `row` on with `size` boxes, and less than `part` in that row. */
INLINE int64_t before(const Shapes *shapes, int row, int size, int part)
{
    return shapes->before[((size_t)row * shapes->sizes + size) * shapes->parts + part];
}

INLINE void turn_to_size(Shapes *shapes, int size)
{
    shapes->length = 0;
    shapes->shape[0] = (ShapeRow){0, size, 0, INT64_MAX};
}

/* Turn to another partition of that size, and return how many rows it shares with the last. */
INLINE int turn_to(Shapes *shapes, int64_t number)
{
    ShapeRow *shape = shapes->shape;
    int row = shapes->length;
    while (number < shape[row].first || number >= shape[row].end)
        row--;
    const int shared = row;
    for (; shape[row].boxes; row++) {
        const ShapeRow own = shape[row];
        const int64_t *ways = shapes->before + ((size_t)row * shapes->sizes + own.boxes) * shapes->parts;
        int part = 1;
        while (own.first + ways[part + 1] <= number)
            part++;
        shape[row].part = part;
        shape[row + 1] = (ShapeRow){0, own.boxes - part, own.first + ways[part], own.first + ways[part + 1]};
    }
    shapes->length = row;
    return shared;
}

/* Append the strips of a partition, up to the `longest`, to the lists for their lengths. */
INLINE void list_strips(Shapes *shapes, int64_t number, int owner, int longest)
{
    const int shared = turn_to(shapes, number);
    const Shapes own = *shapes;
    const ShapeRow *shape = own.shape;
    for (int row = shared; row + 1 < own.length; row++) {
        int64_t *above = own.above + row * own.sizes;
        for (int k = shape[row + 1].boxes < longest ? shape[row + 1].boxes : longest; k; k--)
            above[own.sizes + k] = above[k] + before(&own, row, shape[row].boxes - k, shape[row].part);
    }
    for (int bottom = 0; bottom < own.length; bottom++) {
        const int part = shape[bottom].part;
        const int least = shape[bottom + 1].part > part - longest ? shape[bottom + 1].part : part - longest;
        for (int left = least; left < part; left++) {
            int rest = shape[bottom + 1].boxes + left, sign = 0;
            int64_t lower = number - shape[bottom + 1].first + before(&own, bottom, rest, left);
            for (int top = bottom, k; (k = shape[top].part - left + bottom - top) <= longest; top--) {
                *own.ends[k]++ = (Strip){lower + own.above[top * own.sizes + k], owner, sign};
                if (!top)
                    break;
                rest += shape[top].part - 1, sign = ~sign;
                lower += before(&own, top - 1, rest, shape[top].part - 1);
            }
        }
    }
}

/* Make a row of `target` for each of the numbered partitions of `size`. A border strip adds or
 * subtracts some of the row in `store` of what it leaves. Each of the `moves` has a length of
 * strips, where their columns are taken, where they are put, and how many there are. The rows of
 * each size begin at `starts`, and have these `widths`.
 * The strips are first sorted by length, so that the processor can foresee the loops. */
WIDEST static void add_strips(Shapes *shapes, int size, const int64_t *numbers, ptrdiff_t count,
                              const int64_t *store, const int64_t *starts, const int64_t *widths,
                              const int64_t *moves, ptrdiff_t move_count, int64_t *target,
                              ptrdiff_t width, int64_t p)
{
    const ptrdiff_t room = STRIP_BLOCK * shapes->rows;
    int longest = 0;
    for (ptrdiff_t m = 0; m < move_count; m++)
        longest = moves[4 * m] > longest ? moves[4 * m] : longest;
    turn_to_size(shapes, size);
    for (int block; count; count -= block, numbers += block, target += block * width) {
        for (int k = 1; k <= longest; k++)
            shapes->ends[k] = shapes->strips + k * room;
        for (block = 0; block < count && block < STRIP_BLOCK && block * width < STRIP_BLOCK_ENTRIES; block++)
            list_strips(shapes, numbers[block], block, longest);
        memset(target, 0, block * width * sizeof *target);
        for (const int64_t *move = moves; move < moves + 4 * move_count; move += 4) {
            const ptrdiff_t k = move[0], columns = move[3], stride = widths[size - k];
            const int64_t *source = store + starts[size - k] + move[1];
            int64_t *put = target + move[2];
            for (const Strip *strip = shapes->strips + k * room, *end = shapes->ends[k]; strip < end; strip++) {
                const int64_t *restrict from = source + strip->rest * stride;
                int64_t *restrict to = put + strip->owner * width;
                /* To subtract is to add the complement and 1; a sum is lowered by the prime. */
                const int64_t sign = strip->sign, shift = sign ? 1 : -p;
                for (ptrdiff_t c = 0; c < columns; c++)
                    to[c] = raised(to[c] + shift + (from[c] ^ sign), p);
            }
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
