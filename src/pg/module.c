/*
 * module.c
 *	  The loadable module, and the server as the core's host.
 */
#include "postgres.h"

#include "fmgr.h"
#include "miscadmin.h"
#include "utils/timestamp.h"

#include "core/buckets/table.h"
#include "core/summary/summary.h"
#include "pg/compat.h"
#include "pg/handover/worker_files.h"

PG_MODULE_MAGIC_EXT(.name = "gkquant", .version = "0.8.0");

extern PGDLLEXPORT void _PG_init(void); /* NOLINT: the server's name */

/* Installs the hooks that remove the files of parallel workers. */
void
_PG_init(void)
{
	gk_worker_files_init();
}

/* Allocates in a memory context, without the usual limit of 1 GB. */
void *
gk_host_alloc(GkArena *arena, size_t size)
{
	return MemoryContextAllocHuge(arena == GK_SCRATCH ? CurrentMemoryContext
													  : (MemoryContext) arena,
								  size);
}

/* Frees a chunk of any memory context. */
void
gk_host_free(void *pointer)
{
	pfree(pointer);
}

/* Does CHECK_FOR_INTERRUPTS() for the core. */
void
gk_host_check_interrupts(void)
{
	CHECK_FOR_INTERRUPTS();
}

/*
 * Returns the clock as a seed.  Unlike random(), that leaves setseed() alone.
 */
uint64_t
gk_host_random_seed(void)
{
	return (uint64_t) GetCurrentTimestamp();
}

/* Reports a failed GK_ASSERT(), and crashes as a failed Assert() would. */
void
gk_host_assertion_failed(const char *condition, const char *file, int line)
{
	elog(PANIC, "assertion \"%s\" failed in %s, line %d", condition, file,
		 line);
	abort();
}

/* Reports one of the core's failures with ereport(). */
void
gk_host_fail(GkFailure failure)
{
	switch (failure)
	{
		case GK_TOO_MANY_ENTRIES:
			ereport(ERROR,
					errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("summary would have more than %zu entries",
						   GK_MAX_ENTRIES),
					errhint("Raise eps, or pass one if the call has none."));
			break;
		case GK_TOO_MANY_BUCKETS:
			ereport(ERROR,
					errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("group has more than %d distinct buckets",
						   GK_MAX_BUCKETS),
					errhint("Round the edges. For rows that are single values, use weighted_quantile()."));
			break;
		case GK_WEIGHT_OVERFLOW:
			ereport(ERROR,
					errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
					errmsg("total weight is too large for type double precision"),
					errhint("Divide all the weights by a constant."));
			break;
		case GK_WEIGHT_UNDERFLOW:
			ereport(ERROR,
					errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
					errmsg("total weight is too small for type double precision"),
					errhint("Scale the summary by a larger factor, or discard it."));
			break;
		case GK_COUNT_OVERFLOW:
			ereport(ERROR,
					errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
					errmsg("summary has counted too many rows"),
					errdetail("A summary counts at most 2^62 rows, and 2^40 rounded additions."));
			break;
		case GK_VALUE_OUT_OF_RANGE:
			ereport(ERROR,
					errcode(ERRCODE_DATETIME_VALUE_OUT_OF_RANGE),
					errmsg("cannot store a date or time that is out of range for its type"));
			break;
		case GK_VALUE_NOT_NORMALIZED:
			ereport(ERROR,
					errcode(ERRCODE_DATA_CORRUPTED),
					errmsg("cannot store a numeric whose digits are not normalized"),
					errhint("Cast the value to text and back."));
			break;
	}
	pg_unreachable();
}
