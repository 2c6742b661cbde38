/*
 * temp.h
 *	  The core's files, as PostgreSQL's temporary ones.
 */
#ifndef GK_FILE_TEMP_H
#define GK_FILE_TEMP_H

#include "lib/ilist.h"
#include "storage/fd.h"
#include "utils/resowner.h"

#include "core/host.h"
#include "pg/file/worker.h"

/* It lives in its context, and is closed when that is reset. */
struct GkFile
{
	MemoryContext context;
	bool is_shared; /* must it outlast this process? */

	/* The rest is set when it is opened. */
	GkTempName name;
	File descriptor;
	ResourceOwner owner; /* NULL unless it is open */
	dlist_node open;
	MemoryContextCallback on_reset;
};

extern GkFile *gk_temp_file_by_name(GkTempName name, MemoryContext context);

#endif /* GK_FILE_TEMP_H */
