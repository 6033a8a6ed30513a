/* The inner loop of a product: add weights, fold the sums, and collect them in a table.
 * _weight_table.h comes first. From the sum to its key, a block stays in the narrowest numbers. */

/* Weights as rows that lie `stride` apart. One more row points to their coefficients. */
typedef struct {
    const int32_t *rows;
    size_t stride;
    int count;
    const uint64_t *coefficients;
    int limbs;
} Summands;

static inline const uint64_t *coefficient(const Summands *summands, int rank, int place)
{
    return summands->coefficients + (size_t)summands->rows[rank * summands->stride + place] * summands->limbs;
}

/* List the first so many lanes whose sign is not 0, and return their number. */
UNROLLED int list_signed(int32_t *restrict lanes, const int8_t *restrict signs, int count)
{
    int found = 0;
    for (int first = 0; first < count; first += 8) {
        uint64_t eight = 0;
        for (size_t l = 0; l < 8; l++)
            eight |= (uint64_t)(uint8_t)signs[first + l] << 8 * l;
        /* The product gathers the lowest bit of each byte. */
        unsigned byte = (eight & UINT64_C(0x0101010101010101)) * UINT64_C(0x0102040810204080) >> 56;
        byte &= count - first < 8 ? (1u << (count - first)) - 1 : 255;
        int32_t places[8];
        for (int l = 0; l < 8; l++)
            places[l] = first + places_of_bits[byte][l];
        memcpy(lanes + found, places, sizeof places);
        found += __builtin_popcount(byte);
    }
    return found;
}

/* For some lanes, add the sign times both coefficients to the integer of an entry. */
UNROLLED void add_products(const Entries *table, const int32_t *numbers, const int32_t *lanes, int count,
                           const int8_t *signs, const Summands *wide, const uint64_t *first_words,
                           const uint64_t *other, int other_limbs)
{
    uint64_t *restrict values = value_at(table, 0);
    const size_t size = table->words + table->limbs;
    if (table->limbs == 1) {
        const uint64_t factor = *other;
        for (int k = 0; k < count; k++)
            values[numbers[k] * size] += first_words[lanes[k]] * (factor * signs[lanes[k]]);
        return;
    }
    for (int k = 0; k < count; k++) {
        const uint64_t *own = coefficient(wide, table->rank, lanes[k]);
        if (wide->limbs == table->limbs)
            add_product(values + numbers[k] * size, own, other, signs[lanes[k]], table->limbs, other_limbs);
        else
            add_product(values + numbers[k] * size, other, own, signs[lanes[k]], table->limbs, wide->limbs);
    }
}

/* Up to so many sums of a block are packed one by one. */
enum { FEW_LANES = 6 };

#define DEFINE_PRODUCTS(name, Number)                                                            \
    VECTORIZED static int name(const Diagram *diagram, Entries *table, size_t most,              \
                               const Summands *wide, const Summands *narrow, int skew)           \
    {                                                                                            \
        const int rank = table->rank, size = wide->count;                                        \
        Number first[MAX_RANK * LANES], rows[MAX_RANK * LANES];                                  \
        uint64_t keys[MAX_RANK * LANES], first_words[LANES];                                     \
        int32_t lanes[LANES + 8], numbers[LANES];                                                \
        int8_t signs[LANES];                                                                     \
        /* A spare lane repeats the first, and so never needs a further round. */                \
        for (int i = 0; i < rank; i++) {                                                         \
            const int32_t *row = wide->rows + i * wide->stride;                                  \
            Number *copy = first + i * LANES;                                                    \
            for (int l = 0; l < LANES; l++)                                                      \
                copy[l] = row[0];                                                                \
            for (int l = 0; l < size; l++)                                                       \
                copy[l] = row[l];                                                                \
        }                                                                                        \
        for (int l = 0; l < size; l++)                                                           \
            first_words[l] = *coefficient(wide, rank, l);                                        \
        int done = 0;                                                                            \
        for (; done < narrow->count && table->count <= most && has_room(table); done++) {        \
            for (int i = 0; i < rank; i++) {                                                     \
                const Number shift = narrow->rows[i * narrow->stride + done];                    \
                const Number *copy = first + i * LANES;                                          \
                Number *row = rows + i * LANES;                                                  \
                for (int l = 0; l < LANES; l++)                                                  \
                    row[l] = copy[l] + shift;                                                    \
            }                                                                                    \
            FOLD_ROWS(Number, rows)                                                              \
            const int count = list_signed(lanes, signs, size);                                   \
            if (table->words == 1 && count <= FEW_LANES) {                                       \
                for (int k = 0; k < count; k++) {                                                \
                    uint64_t key = 0;                                                            \
                    for (int i = rank - 1; i >= 0; i--)                                          \
                        key = key << table->bits | field(table, rows[i * LANES + lanes[k]]);     \
                    keys[lanes[k]] = key;                                                        \
                }                                                                                \
            } else {                                                                             \
                PACK_ROWS(Number, rows)                                                          \
            }                                                                                    \
            enter_lanes(table, keys, lanes, count, numbers);                                     \
            add_products(table, numbers, lanes, count, signs, wide, first_words,                 \
                         coefficient(narrow, rank, done), narrow->limbs);                        \
        }                                                                                        \
        return done;                                                                             \
    }

DEFINE_PRODUCTS(multiply_bytes, int8_t)
DEFINE_PRODUCTS(multiply_halves, int16_t)
DEFINE_PRODUCTS(multiply_words, int32_t)

/* Multiply at most a block of `wide` terms by one of the `narrow` after another. The coefficients of
 * at least one side have the table's limbs. Stop early if the table lacks room or has over `most`
 * entries, and return how many are done. */
static inline int multiply_block(const Diagram *diagram, Entries *table, size_t most, const Summands *wide,
                                 const Summands *narrow, int skew)
{
    return (table->bits <= 8 ? multiply_bytes : table->bits <= 16 ? multiply_halves : multiply_words)(
        diagram, table, most, wide, narrow, skew);
}
