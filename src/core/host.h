/*
 * host.h
 *	  What the core needs from the program that it is linked into.
 *
 * The core includes no PostgreSQL header.  Its host (src/pg/module.c in the
 * server, core_tests/host.c elsewhere) defines the functions below, and
 * supplies comparators through GkType.
 *
 * Any of them except gk_host_free() may raise an error and never return.  The
 * core therefore builds each result aside and installs it with plain stores:
 * after an error, every summary, stream and merger still stands for the rows
 * that it held before.  The abandoned memory is the host's to reclaim.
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

typedef enum GkFailure
{
	GK_TOO_MANY_ENTRIES,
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

/*
 * The type in which summaries of two different types meet, and the way there.
 * A cast may make values equal, but never reverses their order.  Any blob is
 * in scratch memory.
 */
extern const GkType *gk_host_common_type(const GkType *a, const GkType *b);
extern GkValue gk_host_cast(const GkType *from, const GkType *to,
							GkValue value);

/* The tests lower this, so that small inputs reach every check. */
#ifndef GK_POLL_INTERVAL
#define GK_POLL_INTERVAL 16384
#endif

/* Call this with the counter of any loop that can run long. */
static inline void
gk_poll(size_t counter)
{
	if (counter % GK_POLL_INTERVAL == GK_POLL_INTERVAL - 1)
		gk_host_check_interrupts();
}

/* A memcpy() for sizes that can reach hundreds of megabytes. */
static inline void *
gk_copy(void *to, const void *from, size_t size)
{
	const size_t stride = (size_t) 64 * GK_POLL_INTERVAL;

	for (size_t done = 0; done < size; done += stride)
	{
		if (done > 0)
			gk_host_check_interrupts();
		memcpy((char *) to + done, (const char *) from + done,
			   size - done < stride ? size - done : stride);
	}
	return to;
}

#endif /* GK_HOST_H */
