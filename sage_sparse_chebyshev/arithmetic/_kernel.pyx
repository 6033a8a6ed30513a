# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
r"""
The hot loops, on plain buffers

Nothing here links to Sage or NumPy, so one build serves every version of them.
"""

cimport cython
from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, malloc, realloc

include "_residue_loops.pxi"
include "_tape_loops.pxi"
include "_grid_loops.pxi"
include "_weight_loops.pxi"
include "_product_loops.pxi"
include "_restriction_loops.pxi"
include "_multiplicity_loops.pxi"
include "_tableau_loops.pxi"
include "_hook_loops.pxi"
include "_ribbon_loops.pxi"
include "_vertex_loops.pxi"
include "_tuple_loops.pxi"
include "_polynomial_loops.pxi"
