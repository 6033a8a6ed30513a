/* A hash table of weights. _weight_loops.h comes first.
 *
 * An entry is a weight, packed into `words` words with `bits` bits for each coordinate, and an
 * integer. Entries stay in the order of their arrival. A slot holds 0, or 1 + an entry's number.
 */

typedef struct {
    int rank, bits, words, limbs, shift;
    size_t count, room;
    /* The highest bit of each coordinate in a word. */
    uint64_t signs;
    uint32_t *slots;
    uint64_t *entries;
} Entries;

static inline int has_room(const Entries *table)
{
    return table->count + LANES <= table->room;
}

static inline uint32_t field(const Entries *table, int32_t coordinate)
{
    return (uint32_t)coordinate & ((UINT32_C(1) << table->bits) - 1);
}

/* Pack the rows of a block; word w of lane l goes to keys[w * LANES + l]. As many coordinates as
 * fit are first joined in half a word. */
#define PACK_ROWS(Number, rows)                                                                  \
    const Entries layout = *table;                                                               \
    const Number *row = rows, *end = rows + layout.rank * LANES;                                 \
    uint64_t *word = keys;                                                                       \
    for (int used = 0; row < end;) {                                                             \
        if (used + layout.bits > 64)                                                             \
            used = 0, word += LANES;                                                             \
        const int longest = (used < 32 ? 32 : 64 - used) - layout.bits;                          \
        uint32_t half[LANES];                                                                    \
        int length = layout.bits;                                                                \
        for (int l = 0; l < LANES; l++)                                                          \
            half[l] = field(&layout, row[l]);                                                    \
        for (row += LANES; row < end && length <= longest; row += LANES, length += layout.bits)  \
            for (int l = 0; l < LANES; l++)                                                      \
                half[l] |= field(&layout, row[l]) << length;                                     \
        if (used)                                                                                \
            for (int l = 0; l < LANES; l++)                                                      \
                word[l] |= (uint64_t)half[l] << used;                                            \
        else                                                                                     \
            for (int l = 0; l < LANES; l++)                                                      \
                word[l] = half[l];                                                               \
        used += length;                                                                          \
    }

VECTORIZED static void pack_lanes(const Entries *table, const int32_t *restrict block,
                                  uint64_t *restrict keys)
{
    PACK_ROWS(int32_t, block)
}

static inline uint64_t *entry_at(const Entries *table, size_t number)
{
    return table->entries + number * (table->words + table->limbs);
}

static inline void unpack(const Entries *table, const uint64_t *key, int64_t *weight, size_t stride)
{
    for (int i = 0, used = 0; i < table->rank; i++) {
        if (used + table->bits > 64)
            used = 0, key++;
        used += table->bits;
        weight[i * stride] = (int64_t)(*key << (64 - used)) >> (64 - table->bits);
    }
}

/* Add two packed weights, for a lane of a block. The signs are added apart, so that no coordinate
 * carries into the next. */
static inline void add_keys(const Entries *table, const uint64_t *x, const uint64_t *y, uint64_t *sum)
{
    for (int w = 0; w < table->words; w++)
        sum[w * LANES] = ((x[w] & ~table->signs) + (y[w] & ~table->signs)) ^ ((x[w] ^ y[w]) & table->signs);
}

/* These take the number of `words` apart from the table, so that a constant can unroll them. */
#define UNROLLED static inline __attribute__((always_inline))

UNROLLED size_t first_slot(const Entries *table, const uint64_t *key, size_t stride, int words)
{
    uint64_t hash = 0;
    for (int w = 0; w < words; w++) {
        hash = (hash ^ key[w * stride]) * UINT64_C(0x9e3779b97f4a7c15);
        hash ^= hash >> 32;
    }
    return hash * UINT64_C(0xd6e8feb86659fd93) >> table->shift;
}

/* Say whether the entry in a slot has another key. An empty slot has none. */
UNROLLED int is_other(const Entries *table, uint32_t found, const uint64_t *key, size_t stride, int words, int limbs)
{
    const uint64_t *entry = table->entries + (size_t)(found - (found > 0)) * (words + limbs);
    uint64_t difference = 0;
    for (int w = 0; w < words; w++)
        difference |= entry[w] ^ key[w * stride];
    return (difference & -(uint64_t)(found > 0)) != 0;
}

/* Return the number of the entry of a key, searching from `slot` on. A new key is entered with the
 * integer 0; there must be room. */
UNROLLED int32_t enter_from(Entries *table, size_t slot, const uint64_t *key, size_t stride, int words, int limbs)
{
    while (__builtin_expect(is_other(table, table->slots[slot], key, stride, words, limbs), 0))
        slot = (slot + 1) & (UINT64_MAX >> table->shift);
    const uint32_t found = table->slots[slot];
    uint64_t *spare = table->entries + table->count * (words + limbs);
    for (int w = 0; w < words; w++)
        spare[w] = key[w * stride];
    for (int k = 0; k < limbs; k++)
        spare[words + k] = 0;
    table->count += !found;
    return (int32_t)(table->slots[slot] = found | (-(uint32_t)!found & (uint32_t)table->count)) - 1;
}

static inline int32_t enter(Entries *table, const uint64_t *key)
{
    return enter_from(table, first_slot(table, key, 1, table->words), key, 1, table->words, table->limbs);
}

static inline uint64_t *value_at(const Entries *table, size_t number)
{
    return entry_at(table, number) + table->words;
}

/* Whether a key is known cannot be foreseen. So all keys take one probe, then those that met
 * another key take the next, and no branch or store holds up the loads. */
UNROLLED void number_block(Entries *shared, const uint64_t *restrict keys, const int32_t *lanes, int count,
                           int32_t *restrict numbers, int words, int limbs, int enter)
{
    /* No store can change a copy, so its fields stay in registers. */
    Entries table = *shared;
    size_t slots[LANES];
    uint64_t open = 0, absent = 0;
#define KEY(k) keys + (lanes ? lanes[k] : k), LANES, words
    for (int k = 0; k < count; k++) {
        slots[k] = first_slot(&table, KEY(k));
        __builtin_prefetch(table.slots + slots[k]);
    }
    for (int k = count - 1; k >= 0; k--) {
        const uint32_t found = table.slots[slots[k]];
        numbers[k] = (int32_t)found - 1;
        open = 2 * open + is_other(&table, found, KEY(k), limbs);
        absent = 2 * absent + !found;
    }
    for (size_t probe = 1; open; probe++)
        for (uint64_t left = open; left; left &= left - 1) {
            const int k = __builtin_ctzll(left);
            const uint32_t found = table.slots[(slots[k] + probe) & (UINT64_MAX >> table.shift)];
            numbers[k] = (int32_t)found - 1;
            open ^= (uint64_t)!is_other(&table, found, KEY(k), limbs) << k;
            absent |= (uint64_t)!found << k;
        }
    for (; enter && absent; absent &= absent - 1) {
        const int k = __builtin_ctzll(absent);
        numbers[k] = enter_from(&table, slots[k], KEY(k), limbs);
    }
#undef KEY
    if (enter)
        shared->count = table.count;
}

/* Do as `enter` for some lanes of a packed block. */
static void enter_lanes(Entries *table, const uint64_t *keys, const int32_t *lanes, int count, int32_t *numbers)
{
    if (table->words == 1 && table->limbs == 1)
        number_block(table, keys, lanes, count, numbers, 1, 1, 1);
    else if (table->words == 1 && table->limbs == 2)
        number_block(table, keys, lanes, count, numbers, 1, 2, 1);
    else if (table->words == 1 && table->limbs == 0)
        number_block(table, keys, lanes, count, numbers, 1, 0, 1);
    else if (table->words == 2 && table->limbs == 1)
        number_block(table, keys, lanes, count, numbers, 2, 1, 1);
    else
        number_block(table, keys, lanes, count, numbers, table->words, table->limbs, 1);
}

/* Number the first lanes of a packed block, with -1 for a key that the table lacks. */
static void find_lanes(Entries *table, const uint64_t *keys, int count, int32_t *numbers)
{
    if (table->words == 1 && table->limbs == 0)
        number_block(table, keys, NULL, count, numbers, 1, 0, 0);
    else
        number_block(table, keys, NULL, count, numbers, table->words, table->limbs, 0);
}

/* Make room for more entries, with four slots for each. Return 0 if memory has run out. */
static int grow(Entries *table)
{
    size_t room = table->room ? 2 * table->room : 4 * LANES;
    uint64_t *entries = realloc(table->entries, room * (table->words + table->limbs) * sizeof *entries);
    if (!entries)
        return 0;
    table->entries = entries;
    uint32_t *slots = calloc(4 * room, sizeof *slots);
    if (!slots)
        return 0;
    free(table->slots);
    table->slots = slots;
    table->room = room;
    table->shift = 62 - __builtin_ctzll(room);
    for (size_t number = 0; number < table->count; number++) {
        if (number + 16 < table->count)
            __builtin_prefetch(slots + first_slot(table, entry_at(table, number + 16), 1, table->words));
        /* The keys are distinct, so none needs to be compared. */
        size_t slot = first_slot(table, entry_at(table, number), 1, table->words);
        while (slots[slot])
            slot = (slot + 1) & (4 * room - 1);
        slots[slot] = (uint32_t)number + 1;
    }
    return 1;
}
