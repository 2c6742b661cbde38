/*
 * shared.h
 *	  What the groups of one aggregate call share: a memory budget and a file.
 */
#ifndef GK_AGGREGATE_SHARED_H
#define GK_AGGREGATE_SHARED_H

#include "pg/aggregate/agg_args.h"
#include "pg/executor.h"
#include "pg/temp_file.h"

typedef struct GkAggregateCall GkAggregateCall;

/*
 * What one call's groups in one memory context share.  It is in that context.
 */
typedef struct GkAggShared
{
	GkSpillSpace spill; /* must be first */
	MemoryContext context;
	MemoryContext expanded; /* a child that gk_merge() states name, or NULL */
	GkAggregateCall *call;
	GkAggArgs *args;		 /* those of the newest group, or NULL */
	size_t serialized_bytes; /* see gk_shared_may_keep() */
	bool has_stream;
	bool has_exported;
	GkFile file; /* not used by a partial aggregate over rows */
	dlist_node in_call;
	MemoryContextCallback on_reset;
} GkAggShared;

extern GkAggShared *gk_shared_for(FunctionCallInfo fcinfo);
extern const GkAggArgs *gk_shared_args(GkAggShared *shared,
									   const GkAggArgs *args);
extern bool gk_shared_may_keep(GkAggShared *shared, size_t bytes);
extern GkExportedRows gk_shared_export(GkSpool *rows);
extern void gk_shared_set_report(GkAggShared *shared, const char *aggregate,
								 GkSpillCause cause);
extern void gk_shared_set_cause(const GkAggArgs *args, GkSpillCause cause);

#endif /* GK_AGGREGATE_SHARED_H */
