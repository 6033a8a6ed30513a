/* Blocks of weights, and integers of several words.
 *
 * A block keeps each coordinate in a row of its own, so that the compiler turns the
 * loops over its lanes into vector instructions. Callers keep coordinates below 2^28.
 */

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 64, MAX_RANK = 64 };

/* Where the loader can choose, it picks the widest vectors that the processor has. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORIZED
#endif

/* ---- Integers: `limbs` words, the lowest first, in two's complement. ----
 *
 * Sums wrap around, so only a final value has to fit. The caller bounds that beforehand.
 */

static inline int is_zero(const uint64_t *x, int limbs)
{
    uint64_t any = 0;
    for (int k = 0; k < limbs; k++)
        any |= x[k];
    return !any;
}

static inline void add_unsigned_multiple(uint64_t *sum, const uint64_t *x, uint64_t factor, int limbs)
{
    double_word carry = 0;
    for (int k = 0; k < limbs; k++) {
        carry += (double_word)x[k] * factor + sum[k];
        sum[k] = (uint64_t)carry;
        carry >>= 64;
    }
}

static inline void negate(uint64_t *x, int limbs)
{
    uint64_t carry = 1;
    for (int k = 0; k < limbs; k++) {
        x[k] = ~x[k] + carry;
        carry &= !x[k];
    }
}

static inline void add_multiple(uint64_t *sum, const uint64_t *x, int64_t factor, int limbs)
{
    if (limbs == 1) {
        sum[0] += x[0] * (uint64_t)factor;
    } else if (limbs == 2) {
        double_word total = ((double_word)sum[1] << 64 | sum[0])
                            + ((double_word)x[1] << 64 | x[0]) * (double_word)(__int128)factor;
        sum[0] = (uint64_t)total;
        sum[1] = (uint64_t)(total >> 64);
    } else if (factor >= 0) {
        add_unsigned_multiple(sum, x, (uint64_t)factor, limbs);
    } else {
        negate(sum, limbs);
        add_unsigned_multiple(sum, x, -(uint64_t)factor, limbs);
        negate(sum, limbs);
    }
}

/* Add sign * x * y. The factor y has only `short_limbs` words, and is not the least such number. */
static inline void add_product(uint64_t *sum, const uint64_t *x, const uint64_t *y, int64_t sign,
                               int limbs, int short_limbs)
{
    int top = short_limbs - 1;
    if (!top) {
        add_multiple(sum, x, sign * (int64_t)y[0], limbs);
        return;
    }
    if (sign < 0)
        negate(sum, limbs);
    for (int k = 0; k < top; k++)
        add_unsigned_multiple(sum + k, x, y[k], limbs - k);
    add_multiple(sum + top, x, (int64_t)y[top], limbs - top);
    if (sign < 0)
        negate(sum, limbs);
}

/* Divide in place, and return the remainder of the absolute value. */
static inline uint64_t divide(uint64_t *x, uint64_t divisor, int limbs)
{
    int negative = (int64_t)x[limbs - 1] < 0;
    uint64_t remainder = 0;
    if (negative)
        negate(x, limbs);
    for (int k = limbs - 1; k >= 0; k--) {
        uint64_t word = x[k];
        x[k] = remainder ? (uint64_t)(((double_word)remainder << 64 | word) / divisor) : word / divisor;
        remainder = word - x[k] * divisor;
    }
    if (negative)
        negate(x, limbs);
    return remainder;
}

/* ---- Reflections ---- */

/* The reflection in node i negates coordinate i, and adds its old value to the coordinates
 * neighbours[starts[i]], ..., neighbours[starts[i + 1] - 1]. A multiple bond is a repetition. */
typedef struct {
    int rank, node_count;
    const int32_t *nodes, *starts, *neighbours;
} Diagram;

/* Fill a block with `count` weights of `wide` plus the one weight `narrow`, and then zeros. */
VECTORIZED static void add_lanes(int32_t *restrict block, int rank, const int32_t *restrict wide,
                                 size_t wide_stride, int count, const int32_t *restrict narrow,
                                 size_t narrow_stride)
{
    for (int i = 0; i < rank; i++, block += LANES, wide += wide_stride) {
        int32_t shift = narrow[i * narrow_stride];
        if (count == LANES) {
            for (int l = 0; l < LANES; l++)
                block[l] = wide[l] + shift;
        } else {
            memset(block, 0, LANES * sizeof *block);
            for (int l = 0; l < count; l++)
                block[l] = wide[l] + shift;
        }
    }
}

/* Reflect the rows of a block into the dominant chamber. The signs are 1, or if `skew` those of
 * the ways there; a weight on a wall then gets the sign 0, and may be left anywhere.
 * The nodes take turns, until a round has moved no weight that still counts. */
#define FOLD_ROWS(Number, rows)                                                                  \
    Number odd[LANES] = {0}, wall[LANES] = {0}, any;                                             \
    const Number wall_mask = skew ? -1 : 0;                                                      \
    do {                                                                                         \
        Number moved[LANES] = {0}, amount[LANES];                                                \
        for (int k = 0; k < diagram->node_count; k++) {                                          \
            const int i = diagram->nodes[k], end = diagram->starts[i + 1];                       \
            Number *row = rows + i * LANES;                                                      \
            for (int l = 0; l < LANES; l++) {                                                    \
                wall[l] |= -(row[l] == 0);                                                       \
                odd[l] ^= row[l];                                                                \
                moved[l] |= row[l];                                                              \
                amount[l] = row[l] < 0 ? row[l] : 0;                                             \
                row[l] -= amount[l] + amount[l];                                                 \
            }                                                                                    \
            for (int e = diagram->starts[i]; e < end; e++) {                                     \
                row = rows + diagram->neighbours[e] * LANES;                                     \
                for (int l = 0; l < LANES; l++)                                                  \
                    row[l] += amount[l];                                                         \
            }                                                                                    \
        }                                                                                        \
        any = 0;                                                                                 \
        for (int l = 0; l < LANES; l++)                                                          \
            any |= moved[l] & ~(wall[l] & wall_mask);                                            \
    } while (any < 0);                                                                           \
    for (int l = 0; l < LANES; l++)                                                              \
        signs[l] = (Number)(((-(odd[l] < 0) & wall_mask) | 1) & ~(wall[l] & wall_mask));

#define DEFINE_FOLD(name, Number)                                                                \
    VECTORIZED static void name(const Diagram *diagram, int32_t *restrict block,                 \
                                int32_t *restrict signs, int skew)                               \
    {                                                                                            \
        Number rows[MAX_RANK * LANES];                                                           \
        const size_t size = (size_t)diagram->rank * LANES;                                       \
        for (size_t k = 0; k < size; k++)                                                        \
            rows[k] = block[k];                                                                  \
        FOLD_ROWS(Number, rows)                                                                  \
        for (size_t k = 0; k < size; k++)                                                        \
            block[k] = rows[k];                                                                  \
    }

DEFINE_FOLD(fold_bytes, int8_t)
DEFINE_FOLD(fold_halves, int16_t)
DEFINE_FOLD(fold_words, int32_t)

/* Fold a block. All coordinates in the orbits have so many `bits` with their sign, and the fewer,
 * the more share a vector. */
static inline void fold_lanes(const Diagram *diagram, int32_t *block, int32_t *signs, int skew, int bits)
{
    (bits <= 8 ? fold_bytes : bits <= 16 ? fold_halves : fold_words)(diagram, block, signs, skew);
}

/* Set each flag to 1 if the weight is dominant, and to 0 if not. */
VECTORIZED static void flag_dominant(const Diagram *diagram, const int32_t *restrict block,
                                     int32_t *restrict flags)
{
    int32_t any[LANES] = {0};
    for (int k = 0; k < diagram->node_count; k++) {
        const int32_t *row = block + diagram->nodes[k] * LANES;
        for (int l = 0; l < LANES; l++)
            any[l] |= row[l];
    }
    for (int l = 0; l < LANES; l++)
        flags[l] = any[l] >= 0;
}

/* Return a bit for each value of a block that is not zero, among the first so many. */
static inline uint64_t nonzero_lanes(const int32_t *values, int count)
{
    uint32_t low = 0, high = 0;
    for (int l = 0; l < LANES / 2; l++) {
        low |= (uint32_t)(values[l] != 0) << l;
        high |= (uint32_t)(values[LANES / 2 + l] != 0) << l;
    }
    return ((uint64_t)high << LANES / 2 | low) & UINT64_MAX >> (LANES - count);
}

/* List those places, and return their number. */
VECTORIZED static int list_lanes(int32_t *restrict places, const int32_t *restrict values, int count)
{
    int found = 0;
    for (uint64_t mask = nonzero_lanes(values, count); mask; mask &= mask - 1)
        places[found++] = __builtin_ctzll(mask);
    return found;
}

/* Row m lists the bits that are set in the byte m. */
static int32_t places_of_bits[256][8];

__attribute__((constructor)) static void list_places_of_bits(void)
{
    for (int byte = 0; byte < 256; byte++)
        for (int place = 0, found = 0; place < 8; place++)
            if (byte >> place & 1)
                places_of_bits[byte][found++] = place;
}

/* Copy eight values in another order. The target may overlap them. */
static inline void permute(int32_t *target, const int32_t *source, const int32_t *places)
{
#ifdef __clang__
    int32_t picked[8];
    for (int l = 0; l < 8; l++)
        picked[l] = source[places[l]];
    memcpy(target, picked, sizeof picked);
#else
    typedef int32_t Eight __attribute__((vector_size(32), aligned(4), may_alias));
    *(Eight *)target = __builtin_shuffle(*(const Eight *)source, *(const Eight *)places);
#endif
}

/* Fill a block with the images of `count` weights. Row j of `images` is that of coordinate j. */
VECTORIZED static void map_lanes(int32_t *restrict block, const int32_t *images, int image_rank,
                                 int rank, const int32_t *restrict wide, size_t stride, int count)
{
    memset(block, 0, image_rank * LANES * sizeof *block);
    for (int i = 0; i < image_rank; i++, block += LANES)
        for (int j = 0; j < rank; j++) {
            int32_t factor = images[j * image_rank + i];
            for (int l = 0; factor && l < count; l++)
                block[l] += factor * wide[j * stride + l];
        }
}

/* Put the reflections of those weights that `node` moves into `target`, which may be `source`,
 * and return their number. The row after the coordinates is a label, and is carried along.
 * The rows have room for whole blocks. */
VECTORIZED static int reflect_moved(const Diagram *diagram, int node, const int32_t *source,
                                    int32_t *target, size_t stride, int count)
{
    const int rows = diagram->rank + 1;
    int moved = 0;
    for (int start = 0; start < count; start += LANES) {
        uint64_t mask = nonzero_lanes(source + node * stride + start, count - start < LANES ? count - start : LANES);
        for (int l = start; mask; l += 8, mask >>= 8) {
            for (int i = 0; i < rows; i++)
                permute(target + i * stride + moved, source + i * stride + l, places_of_bits[mask & 255]);
            moved += __builtin_popcount(mask & 255);
        }
    }
    int32_t *pivot = target + node * stride;
    for (int e = diagram->starts[node]; e < diagram->starts[node + 1]; e++) {
        int32_t *row = target + diagram->neighbours[e] * stride;
        for (int l = 0; l < moved; l++)
            row[l] += pivot[l];
    }
    for (int l = 0; l < moved; l++)
        pivot[l] = -pivot[l];
    return moved;
}
