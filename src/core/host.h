/*
 * host.h
 *	  What the core needs from the program that it is linked into.
 *
 * The core includes no PostgreSQL header.  Its "host" defines the functions
 * whose names start with gk_host_, and supplies comparators through GkType.  In
 * the server they are in module.c, temp_file.c, value/cast.c and
 * aggregate/merge.c of src/pg.  The tests have core_tests/host.c.  The inline
 * functions here are built on them.
 *
 * Any of these functions except gk_host_free() may raise an error and never
 * return.  The core therefore builds each result aside, and installs it with
 * plain assignments.  After an error, every structure is still valid.  It
 * stands for the rows that it held before, with or without the one row or
 * summary that was being added.  The host reclaims the abandoned memory and
 * file space.
 */
#ifndef GK_HOST_H
#define GK_HOST_H

#include <stddef.h>
#include <string.h>

#include "core/compiler.h"
#include "core/value.h"

/*
 * A place to allocate from, which the host frees as a whole: a memory context.
 */
typedef struct GkArena GkArena;

/* The arena that lasts until the host is done with the current call. */
#define GK_SCRATCH ((GkArena *) NULL)

/* A temporary file, which the host creates at the first write, and removes. */
typedef struct GkFile GkFile;

/* The errors that the core itself can raise. */
typedef enum GkFailure
{
	GK_TOO_MANY_ENTRIES,
	GK_TOO_MANY_BUCKETS,
	GK_WEIGHT_OVERFLOW,
	GK_WEIGHT_UNDERFLOW,
	GK_COUNT_OVERFLOW,
	GK_VALUE_OUT_OF_RANGE,
	GK_VALUE_NOT_NORMALIZED
} GkFailure;

/*
 * Returns memory that is aligned for a double.  Never returns NULL.  It lasts
 * until it is freed, or the arena goes.  size may be 0.
 */
extern void *gk_host_alloc(GkArena *arena, size_t size);

/*
 * Frees what gk_host_alloc() returned, in any arena.  pointer must not be NULL.
 */
extern void gk_host_free(void *pointer);

/* Raises an error if the query has been cancelled. */
extern void gk_host_check_interrupts(void);

/* Raises the error that corresponds to a failure. */
extern _Noreturn void gk_host_fail(GkFailure failure);

/* Returns a seed that differs from run to run.  It need not be secret. */
extern uint64_t gk_host_random_seed(void);

/* Writes size bytes at a position in a file.  Checks for interrupts. */
extern void gk_host_write(GkFile *file, uint64_t position, const void *data,
						  size_t size);

/* Reads size bytes that were written before.  Checks for interrupts. */
extern void gk_host_read(GkFile *file, uint64_t position, void *data,
						 size_t size);

/*
 * Returns a or b, whichever is the type to which summaries of the two storable
 * types are cast to be merged.  Raises an error if there is none.
 */
extern const GkType *gk_host_common_type(const GkType *a, const GkType *b);

/*
 * Casts a value, with any blob in scratch memory.  to must be what
 * gk_host_common_type() returned for from and another type.  A cast may make
 * values equal, but never reverses their order.  It raises an error if the
 * value is out of range.
 */
extern GkValue gk_host_cast(const GkType *from, const GkType *to,
							GkValue value);

/*
 * Decodes a summary that the host has given to gk_collector_add(), into a draft
 * in scratch memory.  The bytes are aligned for a double.  Raises an error if
 * they are damaged.
 */
extern struct GkSummary *gk_host_unpack(GkBytes stored);

/*
 * GK_ASSERT() checks a precondition or an invariant, if GK_ASSERTIONS is
 * defined.  It is in the core's tests, in the fuzzers, in the SQL tests of
 * "make test", and for a PostgreSQL that was built with assertions.
 */
#ifdef GK_ASSERTIONS
#define GK_ASSERT(condition)                                                   \
	((condition) ? (void) 0                                                    \
				 : gk_host_assertion_failed(#condition, __FILE__, __LINE__))
#else
#define GK_ASSERT(condition) ((void) 0)
#endif

/* Reports a failed GK_ASSERT(), and ends the process. */
extern _Noreturn void gk_host_assertion_failed(const char *condition,
											   const char *file, int line);

/*
 * Loop iterations between two checks for interrupts: well under a millisecond
 * of work.  The tests lower this, so that small inputs reach every check.
 */
#ifndef GK_INTERRUPT_INTERVAL
#define GK_INTERRUPT_INTERVAL 16384
#endif

/*
 * Checks for interrupts now and then.  Call it with the counter of a long loop.
 */
static inline void
gk_check_interrupts_at(size_t counter)
{
	if (counter % GK_INTERRUPT_INTERVAL == GK_INTERRUPT_INTERVAL - 1)
		gk_host_check_interrupts();
}

/* Bytes to copy or clear between two checks for interrupts. */
#define GK_STRIDE ((size_t) 64 * GK_INTERRUPT_INTERVAL)

/*
 * Returns how many bytes to copy or clear next, when done of size are finished.
 * Checks for interrupts between the pieces.
 */
static inline size_t
gk_next_piece(size_t done, size_t size)
{
	if (done > 0)
		gk_host_check_interrupts();
	return size - done < GK_STRIDE ? size - done : GK_STRIDE;
}

/* Like memcpy(), but checks for interrupts, as size can be hundreds of MB. */
static inline void *
gk_copy(void *to, const void *from, size_t size)
{
	for (size_t done = 0; done < size; done += GK_STRIDE)
		memcpy((char *) to + done, (const char *) from + done,
			   gk_next_piece(done, size));
	return to;
}

/* Allocates memory and fills it with zeros, checking for interrupts. */
static inline void *
gk_alloc_zeros(GkArena *arena, size_t size)
{
	char *zeros = gk_host_alloc(arena, size);

	for (size_t done = 0; done < size; done += GK_STRIDE)
		memset(zeros + done, 0, gk_next_piece(done, size));
	return zeros;
}

/* Returns a value whose blob, if it has one, is a new copy in arena. */
static inline GkValue
gk_copy_value(GkArena *arena, GkValue value)
{
	if (value.blob != NULL)
		value.blob =
			gk_blob_init(gk_host_alloc(arena, gk_blob_bytes(value.blob->size)),
						 value.blob->data, value.blob->size);
	return value;
}

#endif /* GK_HOST_H */
