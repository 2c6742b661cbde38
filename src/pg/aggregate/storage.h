/*
 * storage.h
 *	  What the groups of one call share: a budget of memory, and a file.
 */
#ifndef GK_AGGREGATE_STORAGE_H
#define GK_AGGREGATE_STORAGE_H

#include "pg/aggregate/request.h"
#include "pg/file/temp.h"

typedef struct GkAggregateCall GkAggregateCall;

/* For one call's groups in one memory context.  It goes when they do. */
typedef struct GkStorage
{
	GkStore store; /* must be first */
	MemoryContext context;
	GkAggregateCall *call;
	GkRequest *request; /* the last that a group was asked, or NULL */
	size_t kept_bytes;	/* see gk_storage_may_keep() */
	bool has_stream;
	bool has_lent;
	GkFile file; /* unless the call has one for all its contexts */
	dlist_node in_call;
	MemoryContextCallback on_reset;
} GkStorage;

extern MemoryContext gk_aggregate_context(FunctionCallInfo fcinfo);
extern GkStorage *gk_storage_for(FunctionCallInfo fcinfo);
extern const GkRequest *gk_storage_share(GkStorage *storage,
										 const GkRequest *request);
extern bool gk_storage_may_keep(GkStorage *storage, size_t bytes);
extern GkLoan gk_storage_lend(GkSpool *rows);
extern bool gk_may_hand_over(FunctionCallInfo fcinfo);
extern GkFile *gk_handed_over_file(FunctionCallInfo fcinfo, GkTempName name);

#endif /* GK_AGGREGATE_STORAGE_H */
