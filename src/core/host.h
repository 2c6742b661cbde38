/*
 * host.h
 *	  What the core needs from the program that it is linked into.
 *
 * The core includes no PostgreSQL header.  Its host (src/pg in the server, and
 * core_tests/host.c elsewhere) defines the functions below, and
 * supplies comparators through GkType.
 *
 * Any of them except gk_host_free() may raise an error and never return.  The
 * core therefore builds each result aside and installs it with plain stores:
 * after an error, every summary, spool, stream and merger still stands for the
 * rows that it held before.  The abandoned memory and file space are the host's
 *to reclaim.
 */
#ifndef GK_HOST_H
#define GK_HOST_H

#include <stddef.h>
#include <string.h>

#include "core/compiler.h"
#include "core/value.h"

/* A place to allocate from, which the host frees as a whole. */
typedef struct GkArena GkArena;

/* The arena that lasts until the host is done with the current call. */
#define GK_SCRATCH ((GkArena *) NULL)

/* A temporary file, which the host makes at the first write, and removes. */
typedef struct GkFile GkFile;

typedef enum GkFailure
{
	GK_TOO_MANY_ENTRIES,
	GK_TOO_MANY_BUCKETS,
	GK_WEIGHT_OVERFLOW,
	GK_WEIGHT_UNDERFLOW,
	GK_COUNT_OVERFLOW,
	GK_VALUE_OUT_OF_RANGE
} GkFailure;

/* Returns memory aligned for a double, never NULL. */
extern void *gk_host_alloc(GkArena *arena, size_t size);
extern void gk_host_free(void *pointer);
extern void gk_host_check_interrupts(void);
extern _Noreturn void gk_host_fail(GkFailure failure);

/* Returns a number that whoever chose the order of the rows cannot predict. */
extern uint64_t gk_host_random_seed(void);

/* Both check for interrupts.  Only what was written is read. */
extern void gk_host_write(GkFile *file, uint64_t position, const void *data,
						  size_t size);
extern void gk_host_read(GkFile *file, uint64_t position, void *data,
						 size_t size);

/*
 * The type in which summaries of two different types meet, and the way there.
 * A cast may make values equal, but never reverses their order.  Any blob is
 * in scratch memory.
 */
extern const GkType *gk_host_common_type(const GkType *a, const GkType *b);
extern GkValue gk_host_cast(const GkType *from, const GkType *to,
							GkValue value);

/*
 * GK_ASSERT() checks a precondition or an invariant, if GK_ASSERTIONS is
 * defined.  It is in the core's tests, in the fuzzers, and for a PostgreSQL
 * that was built with assertions.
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

/* The tests lower this, so that small inputs reach every check. */
#ifndef GK_INTERRUPT_INTERVAL
#define GK_INTERRUPT_INTERVAL 16384
#endif

/* Call this with the counter of any loop that can run long. */
static inline void
gk_check_interrupts_at(size_t counter)
{
	if (counter % GK_INTERRUPT_INTERVAL == GK_INTERRUPT_INTERVAL - 1)
		gk_host_check_interrupts();
}

/* Bytes to copy or clear between two checks for interrupts. */
#define GK_STRIDE ((size_t) 64 * GK_INTERRUPT_INTERVAL)

/* The size of the piece that starts so far into something long. */
static inline size_t
gk_next_piece(size_t done, size_t size)
{
	if (done > 0)
		gk_host_check_interrupts();
	return size - done < GK_STRIDE ? size - done : GK_STRIDE;
}

/* A memcpy() for sizes that can reach hundreds of megabytes. */
static inline void *
gk_copy(void *to, const void *from, size_t size)
{
	for (size_t done = 0; done < size; done += GK_STRIDE)
		memcpy((char *) to + done, (const char *) from + done,
			   gk_next_piece(done, size));
	return to;
}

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
