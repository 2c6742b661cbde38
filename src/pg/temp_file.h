/*
 * temp_file.h
 *	  The core's files, as PostgreSQL's temporary ones.
 */
#ifndef GK_TEMP_FILE_H
#define GK_TEMP_FILE_H

#include "lib/ilist.h"
#include "storage/fd.h"
#include "utils/resowner.h"

#include "core/host.h"
#include "pg/handover/worker_files.h"

/* Why an aggregate writes to a file. */
typedef enum GkSpillCause
{
	GK_CAUSE_ROWS,		/* exact rows exceed the budget */
	GK_CAUSE_SUMMARIES, /* streams or the inputs of merges exceed it */
	GK_CAUSE_SEARCH,	/* selection needs more than is left of it */
	GK_CAUSE_EXPORT,	/* a partial aggregate exports exact rows */
	GK_CAUSE_STATES		/* it has too many serialized states to keep */
} GkSpillCause;

/* What is logged when an aggregate call creates its first file. */
typedef struct GkSpillReport
{
	const char *aggregate;
	GkSpillCause cause;
	bool is_logged;
} GkSpillReport;

/* A temporary file.  It is closed when its memory context is reset. */
struct GkFile
{
	MemoryContext context;
	GkSpillReport *report; /* NULL if the file is only read */
	uint64 origin;		   /* the position that is at the start of the file */
	bool is_shared;		   /* must it outlast this worker? */

	/* The rest is set when the file is opened. */
	GkTempName name;
	File descriptor;
	ResourceOwner owner; /* NULL unless it is open */
	dlist_node open;
	MemoryContextCallback on_reset;
};

extern GkFile *gk_temp_file_by_name(GkTempName name, MemoryContext context);

#endif /* GK_TEMP_FILE_H */
