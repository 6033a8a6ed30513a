/* Loops modulo a prime below 2^63, written so that the compiler can vectorize them.
 * _words.py has the method, and the same loops in NumPy. */

#include <sched.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* One build serves every processor: the loader picks the widest version that runs. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 \
    && !defined(__SANITIZE_ADDRESS__)
#define WIDEST __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
/* Narrower vectors cannot convert between words and floating point. */
#define HAS_WIDE_VECTORS __builtin_cpu_supports("x86-64-v4")
#define HAS_FUSED_STEP __builtin_cpu_supports("x86-64-v3")
#else
#define WIDEST
#define HAS_WIDE_VECTORS 0
#if defined(__FP_FAST_FMA) || defined(__aarch64__)
#define HAS_FUSED_STEP 1
#else
#define HAS_FUSED_STEP 0
#endif
#endif
/* GCC would not otherwise inline across versions, and so would not vectorize. */
#define INLINE __attribute__((always_inline)) static inline
#ifdef __clang__
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

#define IS_QUICK(p) ((p) < (INT64_C(1) << 50))
#define FUSES (HAS_FUSED_STEP && !HAS_WIDE_VECTORS)

INLINE int64_t raised(int64_t x, int64_t p) { return x + ((x >> 63) & p); }

INLINE int64_t remainder_by(uint64_t wrapped, double quotient, int64_t p)
{
    return raised((int64_t)(wrapped - (uint64_t)(int64_t)(quotient + 0.5) * (uint64_t)p), p);
}

INLINE int64_t quick_product(int64_t a, int64_t b, int64_t p, double inverse)
{
    return remainder_by((uint64_t)a * (uint64_t)b, (double)a * inverse * (double)b, p);
}

/* From 2^52 to 2^53 the doubles are the integers, and follow their bits. So adding the middle of
 * that range rounds, and converts with operations that every vector unit has. */
#define MIDDLE 0x1.8p52
#define MIDDLE_BITS INT64_C(0x4338000000000000)

typedef union { int64_t bits; double number; } either;

INLINE double as_double(int64_t x) { return (either){.bits = x + MIDDLE_BITS}.number - MIDDLE; }

/* From a double in (-p, p) to a word in [0, p). The sign bit is quicker to test than the number.
 * It would mistake -0, but a sum is -0 only if all its terms are, which never happens below. */
INLINE int64_t as_residue(double x, int64_t p)
{
    const double lifted = (either){.bits = p + MIDDLE_BITS}.number;
    const double offset = (either){.number = x}.bits < 0 ? lifted : MIDDLE;
    return (either){.number = x + offset}.bits - MIDDLE_BITS;
}

/* The remainder of about the least absolute value, for a quotient below 2^51. */
INLINE double centred(double x, double p, double inverse)
{
    return __builtin_fma(MIDDLE - __builtin_fma(x, inverse, MIDDLE), p, x);
}

/* A fused multiply-add gives the rounding error of a product, so doubles alone will do. Factors
 * up to c p in absolute value give at most (1/2 + c^2/4) p. So 0.6 p is never exceeded. */
INLINE double centred_product(double x, double y, double p, double inverse)
{
    const double high = x * y;
    return centred(high, p, inverse) + __builtin_fma(x, y, -high);
}

INLINE int64_t fused_product(int64_t a, int64_t b, int64_t p, double inverse)
{
    return as_residue(centred_product(as_double(a), as_double(b), as_double(p), inverse), p);
}

INLINE int64_t long_product(int64_t a, int64_t b, int64_t p, double inverse)
{
    int64_t high = b >> 31, low = b & 0x7fffffff;
    int64_t part = quick_product(a, high, p, inverse);
    return remainder_by(((uint64_t)part << 31) + (uint64_t)a * (uint64_t)low,
                        ((double)part * 2147483648.0 + (double)a * (double)low) * inverse, p);
}

typedef unsigned __int128 double_word;

/* From [0, 2 bound) to [0, bound). */
INLINE uint64_t lowered(uint64_t x, uint64_t bound)
{
    const uint64_t less = x - bound;
    return less < x ? less : x;
}

/* Barrett's product, for p < 2^62 with `zeros` leading zeros, and `scale` = 2^(127 - zeros) / p.
 * It cannot be vectorized, but beats long_product unless that is. */
INLINE int64_t whole_product(uint64_t a, uint64_t b, uint64_t p, int zeros, uint64_t scale)
{
    const uint64_t top = (double_word)(2 * a) * (b << zeros) >> 64;
    return lowered(lowered(a * b - (uint64_t)((double_word)top * scale >> 64) * p, 2 * p), p);
}

#define QUICK_KIND 0
#define LONG_KIND 1
#define WHOLE_KIND 2
#define FUSED_KIND 3
#define PRODUCT(a, b)                                       \
    (kind == QUICK_KIND   ? quick_product(a, b, p, inverse) \
     : kind == FUSED_KIND ? fused_product(a, b, p, inverse) \
     : kind == LONG_KIND  ? long_product(a, b, p, inverse)  \
                          : whole_product(a, b, p, zeros, scale))
/* Compile the statements once for each kind of product: a choice in a loop keeps it scalar. */
#define WITH_PRODUCT(...)                                  \
    const double inverse = 1.0 / (double)p;                \
    const int zeros = __builtin_clzll(p);                  \
    uint64_t scale = 0;                                    \
    (void)inverse, (void)scale;                            \
    if (IS_QUICK(p) && FUSES) {                            \
        enum { kind = FUSED_KIND };                        \
        __VA_ARGS__                                        \
    } else if (IS_QUICK(p)) {                              \
        enum { kind = QUICK_KIND };                        \
        __VA_ARGS__                                        \
    } else if (zeros < 2 || HAS_WIDE_VECTORS) {            \
        enum { kind = LONG_KIND };                         \
        __VA_ARGS__                                        \
    } else {                                               \
        enum { kind = WHOLE_KIND };                        \
        scale = ((double_word)1 << (127 - zeros)) / p;     \
        __VA_ARGS__                                        \
    }
#define SUM(a, b) raised((a) - p + (b), p)
#define DIFFERENCE(a, b) raised((a) - (b), p)

/* The second operand has `period` entries, which divides `size`, and is repeated. */
#define REPEATING_LOOP(name, OPERATION)                                                   \
    WIDEST static void name(int64_t *restrict out, const int64_t *a, const int64_t *b,   \
                            ptrdiff_t size, ptrdiff_t period, int64_t p)                  \
    {                                                                                     \
        WITH_PRODUCT(                                                                     \
            if (period == 1) {                                                            \
                const int64_t only = b[0];                                                \
                for (ptrdiff_t k = 0; k < size; k++) out[k] = OPERATION(a[k], only);      \
                return;                                                                   \
            }                                                                             \
            for (; size > 0; size -= period, out += period, a += period)                  \
                _Pragma("GCC unroll 4")                                                   \
                for (ptrdiff_t k = 0; k < period; k++) out[k] = OPERATION(a[k], b[k]);    \
        )                                                                                 \
    }

REPEATING_LOOP(residue_sums, SUM)
REPEATING_LOOP(residue_differences, DIFFERENCE)
REPEATING_LOOP(residue_products, PRODUCT)

WIDEST static void cross_rows(int64_t *restrict row, const int64_t *pivot, const int64_t *left,
                              const int64_t *above, ptrdiff_t count, int64_t p)
{
    WITH_PRODUCT(
        for (ptrdiff_t k = 0; k < count; k++)
            row[k] = DIFFERENCE(PRODUCT(row[k], pivot[k]), PRODUCT(left[k], above[k]));
    )
}

WIDEST static void scale_row(int64_t *restrict row, const int64_t *by, ptrdiff_t count, int64_t p)
{
    WITH_PRODUCT(
        for (ptrdiff_t k = 0; k < count; k++) row[k] = PRODUCT(row[k], by[k]);
    )
}

static int64_t inverse_of(int64_t a, int64_t p)
{
    int64_t r = p, x = 0, y = 1;
    while (a > 1) {
        const int64_t q = r / a, rest = r - q * a, z = x - q * y;
        r = a, a = rest, x = y, y = z;
    }
    return raised(y, p);
}

/* Montgomery's trick on nonzero entries: running products in 64 lanes, and one inversion. */
WIDEST static void residue_inverses(int64_t *restrict out, const int64_t *a, ptrdiff_t size, int64_t p)
{
    WITH_PRODUCT(
        int64_t lane[64], before[64], total = 1;
        for (int k = 0; k < 64; k++) lane[k] = 1;
        for (ptrdiff_t start = 0; start < size; start += 64)
            for (ptrdiff_t k = 0; k < (size - start < 64 ? size - start : 64); k++) {
                out[start + k] = lane[k];
                lane[k] = PRODUCT(lane[k], a[start + k]);
            }
        for (int k = 0; k < 64; k++) before[k] = total, total = PRODUCT(total, lane[k]);
        total = inverse_of(total, p);
        for (int k = 63; k >= 0; k--) {
            const int64_t own = lane[k];
            lane[k] = PRODUCT(total, before[k]);
            total = PRODUCT(total, own);
        }
        for (ptrdiff_t start = (size - 1) / 64 * 64; start >= 0; start -= 64)
            for (ptrdiff_t k = 0; k < (size - start < 64 ? size - start : 64); k++) {
                out[start + k] = PRODUCT(out[start + k], lane[k]);
                lane[k] = PRODUCT(lane[k], a[start + k]);
            }
    )
}

/* The determinants of `count` interleaved matrices, as fractions. `top` and `bottom` start as 1. */
static void residue_elimination(int64_t *entries, int64_t *top, int64_t *bottom, ptrdiff_t n,
                                ptrdiff_t count, int64_t p)
{
#define ENTRY(i, j) (entries + ((i) * n + (j)) * count + start)
    for (ptrdiff_t start = 0; start < count; start += 256) {
        const ptrdiff_t width = count - start < 256 ? count - start : 256;
        for (ptrdiff_t c = 0; c + 1 < n; c++) {
            for (ptrdiff_t k = 0; k < width; k++)
                for (ptrdiff_t i = c + 1; i < n && !ENTRY(c, c)[k]; i++)
                    for (ptrdiff_t j = c; j < n; j++)
                        ENTRY(c, j)[k] = SUM(ENTRY(c, j)[k], ENTRY(i, j)[k]);
            scale_row(bottom + start, top + start, width, p);
            scale_row(top + start, ENTRY(c, c), width, p);
            for (ptrdiff_t i = c + 1; i < n; i++)
                for (ptrdiff_t j = c + 1; j < n; j++)
                    cross_rows(ENTRY(i, j), ENTRY(c, c), ENTRY(i, c), ENTRY(c, j), width, p);
        }
        for (ptrdiff_t k = 0; k < width; k++) top[start + k] = ENTRY(n - 1, n - 1)[k];
    }
#undef ENTRY
}

/* The chains below work on so many entries of each row at a time, which stay in the cache. */
#define STRIP 64

/* Extend the `given` rows by products of `pairs` of earlier ones, and multiply `out` by one minus
 * each `chosen` row. `scratch` has STRIP entries for each row. */
WIDEST static void residue_complements(int64_t *restrict out, const int64_t *rows, ptrdiff_t given,
                                       ptrdiff_t size, const int32_t *pairs, ptrdiff_t products,
                                       const int32_t *chosen, ptrdiff_t count, int64_t *scratch,
                                       int64_t p)
{
    WITH_PRODUCT(
        for (ptrdiff_t start = 0; start < size; start += STRIP) {
            const ptrdiff_t width = size - start < STRIP ? size - start : STRIP;
            for (ptrdiff_t i = 0; i < given; i++)
                memcpy(scratch + i * STRIP, rows + i * size + start, width * sizeof(int64_t));
            for (ptrdiff_t i = 0; i < products; i++) {
                int64_t *restrict row = scratch + (given + i) * STRIP;
                const int64_t *a = scratch + pairs[2 * i] * STRIP, *b = scratch + pairs[2 * i + 1] * STRIP;
                for (ptrdiff_t k = 0; k < width; k++) row[k] = PRODUCT(a[k], b[k]);
            }
            for (ptrdiff_t i = 0; i < count; i++) {
                const int64_t *row = scratch + chosen[i] * STRIP;
                for (ptrdiff_t k = 0; k < width; k++)
                    out[start + k] = PRODUCT(out[start + k], DIFFERENCE(1, row[k]));
            }
        }
    )
}

/* Row i of `out` is `base` to the sum of the first i + 1 `gaps`, which are below 2^`bits`. */
WIDEST static void residue_powers(int64_t *restrict out, const int64_t *base, ptrdiff_t size,
                                  const int64_t *gaps, ptrdiff_t count, int bits, int64_t p)
{
    WITH_PRODUCT(
        int64_t squares[63][STRIP], power[STRIP];
        for (ptrdiff_t start = 0; start < size; start += STRIP) {
            const ptrdiff_t width = size - start < STRIP ? size - start : STRIP;
            for (ptrdiff_t k = 0; k < width; k++) squares[0][k] = base[start + k], power[k] = 1;
            for (int j = 1; j < bits; j++)
                for (ptrdiff_t k = 0; k < width; k++)
                    squares[j][k] = PRODUCT(squares[j - 1][k], squares[j - 1][k]);
            for (ptrdiff_t i = 0; i < count; i++) {
                for (int j = 0; gaps[i] >> j; j++)
                    if (gaps[i] >> j & 1)
                        for (ptrdiff_t k = 0; k < width; k++) power[k] = PRODUCT(power[k], squares[j][k]);
                memcpy(out + i * size + start, power, width * sizeof(int64_t));
            }
        }
    )
}

/* The determinants of z_j^a_i + sign z_j^-b_i as fractions, a strip at a time. Row j of `z` is
 * followed `n` rows later by its inverses, and the `n` gaps of a by those of b. With no sign,
 * neither is read. `scratch` has STRIP entries for each of n (n + 2) rows. */
static void residue_alternants(int64_t *top, int64_t *bottom, const int64_t *z, ptrdiff_t n,
                               ptrdiff_t size, const int64_t *gaps, int bits, int sign,
                               int64_t *scratch, int64_t p)
{
    int64_t *rising = scratch + n * n * STRIP, *falling = rising + n * STRIP;
    for (ptrdiff_t start = 0; start < size; start += STRIP) {
        const ptrdiff_t width = size - start < STRIP ? size - start : STRIP, row = n * width;
        for (ptrdiff_t j = 0; j < n; j++) {
            residue_powers(sign ? rising : scratch + j * row, z + j * size + start, width, gaps, n, bits, p);
            if (!sign) continue;
            residue_powers(falling, z + (n + j) * size + start, width, gaps + n, n, bits, p);
            (sign > 0 ? residue_sums : residue_differences)(scratch + j * row, rising, falling, row, row, p);
        }
        residue_elimination(scratch, top + start, bottom + start, n, width, p);
    }
}

WIDEST static void residue_steps(int64_t *values, const int32_t *targets, const int32_t *sources,
                                 ptrdiff_t count, ptrdiff_t width, int64_t factor, int64_t p)
{
    WITH_PRODUCT(
        if (width == 1 && kind == WHOLE_KIND) {
            /* One factor serves all, which makes Shoup's product the quicker one. */
            const uint64_t ratio = ((double_word)factor << 64) / p;
            for (ptrdiff_t e = 0; e < count; e++) {
                const uint64_t x = values[sources[e]], quotient = (double_word)x * ratio >> 64;
                values[targets[e]] = lowered(lowered(x * factor - quotient * p + values[targets[e]], 2 * p), p);
            }
            return;
        }
        if (width == 1) {
            /* No step reads what an earlier one wrote, so a block can be read before it is written. */
            int64_t block[64];
            for (ptrdiff_t start = 0; start < count; start += 64) {
                const ptrdiff_t size = count - start < 64 ? count - start : 64;
                const int32_t *to = targets + start, *from = sources + start;
                for (ptrdiff_t e = 0; e < size; e++) block[e] = values[from[e]];
                for (ptrdiff_t e = 0; e < size; e++) block[e] = PRODUCT(block[e], factor);
                for (ptrdiff_t e = 0; e < size; e++) values[to[e]] = SUM(values[to[e]], block[e]);
            }
            return;
        }
        for (ptrdiff_t e = 0; e < count; e++) {
            int64_t *restrict target = values + targets[e] * width;
            const int64_t *source = values + sources[e] * width;
            for (ptrdiff_t k = 0; k < width; k++) target[k] = SUM(target[k], PRODUCT(source[k], factor));
        }
    )
}

/* One call of residue_steps, cut into pieces of this `size`, the first of which has a number. */
typedef struct {
    const int32_t *targets, *sources;
    int64_t count, factor, size, first;
} Pass;

/* The passes end with an empty one, whose `first` is the number of all pieces. */
typedef struct {
    const Pass *passes;
    int64_t pieces, taken, finished;
} Sweep;

/* Any number of threads may join. Each takes the next piece, and waits for all earlier passes. */
static void residue_sweep(Sweep *sweep, int64_t *values, ptrdiff_t width, int64_t p)
{
    const Pass *pass = sweep->passes;
    for (int64_t piece; (piece = __atomic_fetch_add(&sweep->taken, 1, __ATOMIC_RELAXED)) < sweep->pieces;) {
        while (pass[1].first <= piece) pass++;
        while (__atomic_load_n(&sweep->finished, __ATOMIC_ACQUIRE) < pass->first) sched_yield();
        const int64_t start = (piece - pass->first) * pass->size, rest = pass->count - start;
        residue_steps(values, pass->targets + start, pass->sources + start,
                      rest < pass->size ? rest : pass->size, width, pass->factor, p);
        __atomic_fetch_add(&sweep->finished, 1, __ATOMIC_RELEASE);
    }
}
