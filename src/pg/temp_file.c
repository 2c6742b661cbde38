/*
 * temp_file.c
 *	  The core's files, as PostgreSQL's temporary ones.
 *
 * They use fd.c directly.  The core writes whole pages, which a BufFile would
 * only copy once more, and hand to the kernel 8 kB at a time.
 *
 * A file has two owners, and the first to go closes it: its memory context, and
 * the resource owner under which it was opened.  At an abort either may be
 * first, and fd.c may give the descriptor to another file in between.  So we
 * watch resource owners, and forget the files that they have closed.
 */
#include "postgres.h"

#include "commands/tablespace.h"
#include "miscadmin.h"
#include "utils/wait_event.h"

#include "pg/compat.h"
#include "pg/temp_file.h"

#define RAISE_WORK_MEM "Raise work_mem."
#define AVOID_PARTIAL                                                          \
	"Only a plan without partial aggregates avoids this: set max_parallel_workers_per_gather to 0, and enable_partitionwise_aggregate to off. From PostgreSQL 19, also set enable_eager_aggregate to off."

/* The wording for each GkSpillCause. */
static const struct
{
	const char *reason;
	const char *hint;
} causes[] = {
	[GK_CAUSE_ROWS] = {"its exact rows do not fit in memory", RAISE_WORK_MEM},
	[GK_CAUSE_SUMMARIES] = {"the summaries of its groups do not fit in memory",
							RAISE_WORK_MEM},
	[GK_CAUSE_SEARCH] =
		{"its exact rows leave too little memory to search them",
		 RAISE_WORK_MEM},
	[GK_CAUSE_EXPORT] = {"it passes on more than 64 kB of a group's exact rows",
						 AVOID_PARTIAL},
	[GK_CAUSE_STATES] = {"this process has more than 4 MB of partial states",
						 AVOID_PARTIAL},
};

/* All the files that this process has open. */
static dlist_head open_files = DLIST_STATIC_INIT(open_files);

/* Marks a file as closed, without closing its descriptor. */
static void
forget(GkFile *file)
{
	dlist_delete(&file->open);
	file->owner = NULL;
}

/* Forgets the files that a resource owner has just closed. */
static void
on_release(ResourceReleasePhase phase, bool is_commit, bool is_top_level,
		   void *arg)
{
	dlist_mutable_iter iter;

	if (phase != RESOURCE_RELEASE_AFTER_LOCKS)
		return;
	dlist_foreach_modify(iter, &open_files)
	{
		GkFile *file = dlist_container(GkFile, open, iter.cur);

		if (file->owner == CurrentResourceOwner)
			forget(file);
	}
}

/* Closes a file when its memory context goes, unless it is closed already. */
static void
on_reset(void *arg)
{
	GkFile *file = arg;

	if (file->owner != NULL)
	{
		forget(file);
		FileClose(file->descriptor);
	}
}

/*
 * Opens the worker's file that has this name, or creates a file if name is
 * NULL.
 */
static void
open_file(GkFile *file, const GkTempName *name)
{
	static bool is_watching = false;

	if (!is_watching)
		RegisterResourceReleaseCallback(on_release, NULL);
	is_watching = true;

	PrepareTempTablespaces();
	file->name = name ? *name : gk_new_temp_name();
	if (name != NULL)
		file->descriptor = gk_worker_file_open(file->name);
	else if (file->is_shared)
		file->descriptor = gk_worker_file_create(&file->name);
	else
		file->descriptor = OpenTemporaryFile(false);

	file->owner = CurrentResourceOwner;
	dlist_push_head(&open_files, &file->open);
	file->on_reset = (MemoryContextCallback){.func = on_reset, .arg = file};
	MemoryContextRegisterResetCallback(file->context, &file->on_reset);
}

/*
 * Returns the file that has this name.  If this process does not have it open,
 * it is a worker's, and is opened until context is reset.  A file that is open
 * already stays open only for as long as its own context.
 */
GkFile *
gk_temp_file_by_name(GkTempName name, MemoryContext context)
{
	dlist_iter iter;
	GkFile *file;

	dlist_foreach(iter, &open_files)
	{
		file = dlist_container(GkFile, open, iter.cur);
		if (file->name.pid == name.pid && file->name.number == name.number)
			return file;
	}
	file = MemoryContextAllocZero(context, sizeof(GkFile));
	file->context = context;
	open_file(file, &name);
	return file;
}

/* Returns the descriptor of an open file.  Checks for interrupts. */
static File
descriptor_of(const GkFile *file)
{
	CHECK_FOR_INTERRUPTS();
	if (file->owner == NULL)
		elog(ERROR, "temporary file is used after it was closed");
	return file->descriptor;
}

/* Returns where in the file a position is.  One in reused space is an error. */
static off_t
offset_of(const GkFile *file, uint64 position)
{
	if (position < file->origin)
		elog(ERROR, "temporary file is used after its space was reused");
	return (off_t) (position - file->origin);
}

/* Logs why an aggregate call needs a file, unless it has done so before. */
static void
log_cause(GkSpillReport *report)
{
	if (!report->is_logged)
		ereport(DEBUG1,
				errmsg_internal("%s writes a temporary file because %s",
								report->aggregate,
								causes[report->cause].reason),
				errhint("%s", causes[report->cause].hint));
	report->is_logged = true;
}

/* Writes to a file, and first creates it if this is the first write. */
void
gk_host_write(GkFile *file, uint64_t position, const void *data, size_t size)
{
	if (file->on_reset.func == NULL)
	{
		log_cause(file->report);
		open_file(file, NULL);
	}

	for (size_t done = 0; done < size;)
	{
		int written = (int) FileWrite(descriptor_of(file), (char *) data + done,
									  (int) Min(size - done, GK_STRIDE),
									  offset_of(file, position + done),
									  WAIT_EVENT_BUFFILE_WRITE);

		/* After a short write, the next one tells why. */
		if (written <= 0)
			ereport(ERROR,
					errcode_for_file_access(),
					errmsg("could not write to file \"%s\": %m",
						   FilePathName(file->descriptor)));
		done += written;
	}
}

/* Reads from a file.  It is an error if the file ends too early. */
void
gk_host_read(GkFile *file, uint64_t position, void *data, size_t size)
{
	for (size_t done = 0; done < size;)
	{
		int got = (int) FileRead(descriptor_of(file), (char *) data + done,
								 (int) Min(size - done, GK_STRIDE),
								 offset_of(file, position + done),
								 WAIT_EVENT_BUFFILE_READ);

		if (got < 0)
			ereport(ERROR,
					errcode_for_file_access(),
					errmsg("could not read file \"%s\": %m",
						   FilePathName(file->descriptor)));
		if (got == 0)
			ereport(ERROR,
					errcode(ERRCODE_DATA_CORRUPTED),
					errmsg("could not read file \"%s\": read only %zu of %zu bytes",
						   FilePathName(file->descriptor), done, size));
		done += got;
	}
}
