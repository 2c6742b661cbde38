/*
 * host.h
 *	  A host for the core outside PostgreSQL, which can fail on demand.
 */
#ifndef TEST_HOST_H
#define TEST_HOST_H

#include <setjmp.h>

#include "core/rows/spill.h"
#include "core/summary/summary.h"

/* What setjmp(*host_catcher) returns after an error. */
#define HOST_INJECTED 1
#define HOST_FAILED(failure) (2 + (int) (failure))

/* Where errors jump to.  If NULL, they abort. */
extern jmp_buf *host_catcher;

/*
 * If positive, counts allocations, reads and writes, and unless told to spare
 * them comparisons and interrupt checks too.  The one that brings it to zero
 * raises an error.
 */
extern long host_countdown;
extern bool host_spares_interrupts;

extern GkArena *const host_arena;
extern size_t host_bytes(GkArena *arena);
extern void host_reset(GkArena *arena);

/* The most that both arenas have held together.  It may be set to 0. */
extern size_t host_peak;

/* All the bytes that were allocated, read or written: a measure of work. */
extern uint64_t host_traffic;

/*
 * Returns a spill space in host_arena.  Its file starts just short of 4 GB, so
 * that any use of it needs 64-bit positions.
 */
extern GkSpillSpace *host_spill_space(size_t limit);
extern uint64_t host_file_size(const GkSpillSpace *spill);

/* Stored blobs stay as they are, and are ordered as bytes. */
extern const GkType *host_find_type(GkTypeCode code);

/* Numbers as values of two types: one of keys alone, and one with blobs. */
#define KEY_TYPE host_find_type(GK_INT64)
#define BLOB_TYPE host_find_type(GK_INTERVAL)
extern GkValue host_value(const GkType *type, int64_t number);
extern int64_t host_number(GkValue value);

/* For two values of one type. */
extern int host_compare(const GkType *a_type, GkValue a, const GkType *b_type,
						GkValue b, void *arg);

/* Blobs are padded by up to this many bytes, according to their number. */
extern size_t host_padding;

/* What becomes of a number when a summary of keys meets one of blobs. */
#define HOST_CAST(number) ((number) & ~INT64_C(63))

#define CHECK(condition)                                                       \
	((condition) ? (void) 0                                                    \
				 : gk_host_assertion_failed(#condition, __FILE__, __LINE__))

/* Printed when a check fails, to say what was being tried. */
extern char host_context[200];

#endif /* TEST_HOST_H */
