/*
 * storage.h
 *	  What the groups of one call share: a budget of memory, and a file.
 */
#ifndef GK_AGGREGATE_STORAGE_H
#define GK_AGGREGATE_STORAGE_H

#include "pg/aggregate/request.h"
#include "pg/file/temp.h"

typedef struct AggregateCall AggregateCall;

/* For one call's groups in one memory context.  It goes when they do. */
typedef struct Storage
{
	GkStore store; /* must be first */
	MemoryContext context;
	AggregateCall *call;
	PhiArray *phis; /* the last that a group was asked for, or NULL */
	bool has_stream;
	bool has_lent;
	GkFile file; /* unless the call has one for all its contexts */
	MemoryContextCallback on_reset;
} Storage;

extern MemoryContext aggregate_context(FunctionCallInfo fcinfo);
extern Storage *storage_for(FunctionCallInfo fcinfo);
extern GkLoan storage_lend(GkSpool *rows);
extern bool may_hand_over(FunctionCallInfo fcinfo);
extern GkFile *handed_over_file(FunctionCallInfo fcinfo, TempName name);

#endif /* GK_AGGREGATE_STORAGE_H */
