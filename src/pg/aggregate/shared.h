/*
 * shared.h
 *	  What the groups of one call share: a budget of memory, and a file.
 */
#ifndef GK_AGGREGATE_SHARED_H
#define GK_AGGREGATE_SHARED_H

#include "pg/aggregate/agg_args.h"
#include "pg/file/temp.h"

typedef struct GkAggregateCall GkAggregateCall;

/* For one call's groups in one memory context.  It goes when they do. */
typedef struct GkAggShared
{
	GkSpillSpace spill; /* must be first */
	MemoryContext context;
	GkAggregateCall *call;
	GkAggArgs *args;   /* the last that a group was asked, or NULL */
	size_t kept_bytes; /* see gk_shared_may_keep() */
	bool has_stream;
	bool has_exported;
	GkFile file; /* unless the call has one for all its contexts */
	dlist_node in_call;
	MemoryContextCallback on_reset;
} GkAggShared;

extern MemoryContext gk_aggregate_context(FunctionCallInfo fcinfo);
extern GkAggShared *gk_shared_for(FunctionCallInfo fcinfo);
extern const GkAggArgs *gk_shared_args(GkAggShared *shared,
									   const GkAggArgs *args);
extern bool gk_shared_may_keep(GkAggShared *shared, size_t bytes);
extern GkExportedRows gk_shared_export(GkSpool *rows);
extern bool gk_may_export(FunctionCallInfo fcinfo);
extern GkFile *gk_exported_file(FunctionCallInfo fcinfo, GkTempName name);

#endif /* GK_AGGREGATE_SHARED_H */
