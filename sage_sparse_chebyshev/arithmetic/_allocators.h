/* Hints to Linux about the memory for a long answer, which Python is about to fill at once.
 *
 * Left alone, each new page stops the program when it is first written, and that is a quarter of
 * the time. Python's allocators are wrapped for the while, by its documented hooks. They still
 * hand out and free all memory themselves.
 */

#include <Python.h>

#if defined(__linux__) && !defined(PYPY_VERSION) && !defined(Py_GIL_DISABLED)
#include <sys/mman.h>

/* The first is MADV_POPULATE_WRITE, which old headers lack and old systems just refuse. */
enum { MAP_AT_ONCE = 23, PAGE = 1 << 16, HUGE_BLOCK = 1 << 22 };

static PyObjectArenaAllocator usual_arenas;
static PyMemAllocatorEx usual_blocks;
static int are_wrapped;

/* An arena holds small objects. */
static void *mapped_arena(void *context, size_t size)
{
    void *arena = usual_arenas.alloc(context, size);
    if (arena)
        madvise(arena, size, MAP_AT_ONCE);
    return arena;
}

/* The table of a dictionary gets huge pages, as NumPy's arrays do. */
static void *huge_block(void *context, size_t size)
{
    char *block = usual_blocks.malloc(context, size);
    if (block && size >= HUGE_BLOCK)
        madvise(block + -(uintptr_t)block % PAGE, size - PAGE, MADV_HUGEPAGE);
    return block;
}

/* Return whether this call has wrapped them, and so has to undo it. */
static int wrap_allocators(void)
{
    if (are_wrapped)
        return 0;
    PyObject_GetArenaAllocator(&usual_arenas);
    PyMem_GetAllocator(PYMEM_DOMAIN_RAW, &usual_blocks);
    PyObjectArenaAllocator arenas = usual_arenas;
    PyMemAllocatorEx blocks = usual_blocks;
    arenas.alloc = mapped_arena;
    blocks.malloc = huge_block;
    PyObject_SetArenaAllocator(&arenas);
    PyMem_SetAllocator(PYMEM_DOMAIN_RAW, &blocks);
    return are_wrapped = 1;
}

static void unwrap_allocators(void)
{
    PyObjectArenaAllocator arenas;
    PyMemAllocatorEx blocks;
    PyObject_GetArenaAllocator(&arenas);
    PyMem_GetAllocator(PYMEM_DOMAIN_RAW, &blocks);
    /* A profiler that has wrapped them in its turn goes on calling ours. */
    if (arenas.alloc == mapped_arena && blocks.malloc == huge_block) {
        PyObject_SetArenaAllocator(&usual_arenas);
        PyMem_SetAllocator(PYMEM_DOMAIN_RAW, &usual_blocks);
        are_wrapped = 0;
    }
}

#else
static int wrap_allocators(void) { return 0; }
static void unwrap_allocators(void) {}
#endif
