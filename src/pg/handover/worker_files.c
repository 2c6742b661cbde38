/*
 * worker_files.c
 *	  Temporary files that a parallel worker leaves to its leader.
 *
 * An aggregate has no place in a parallel query's shared memory, and so cannot
 * have a SharedFileSet.  Instead, workers put their files into a directory that
 * is named after the leader, among the other temporary files:
 *
 *     <tablespace>/pgsql_tmp/pgsql_tmp<leader's pid>.gkquant/
 *         pgsql_tmp<worker's pid>.<number>
 *
 * These paths are a format; see state_format.h.
 *
 * The leader may never hear of the files: an error or a LIMIT can come before
 * its first call of any function of ours.  But planning the query has loaded
 * this library, because gk_serialfn() has a planner support function.  Starting
 * the plan would not, if our functions have a SET clause.  So the leader looks
 * for files after every parallel plan, or at the abort, when the workers have
 * been stopped.
 * After a crash the postmaster removes them, like anything else in pgsql_tmp.
 *
 * Parallel queries can be nested, and then share the directory.  So the high
 * half of a file's number is the handle of its Gather's shared memory segment.
 * The file is removed once the leader no longer has that segment mapped.
 */
#include "postgres.h"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include "access/parallel.h"
#include "access/xact.h"
#include "catalog/pg_tablespace_d.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "storage/dsm.h"

#include "pg/compat.h"
#include "pg/executor.h"
#include "pg/handover/worker_files.h"

static ExecutorRun_hook_type next_executor_run;

/* Is a parallel plan running, or has one ended whose files may remain? */
static bool expects_files = false;

/*
 * Returns a name that no file has yet.  It creates no file, and leaves the
 * tablespace unset.
 *
 * The high half of the number is this worker's gk_gather_segment(), or 0
 * outside a worker.  The low half is a counter that starts from the clock,
 * since a pid can come again while the earlier process's files are there.
 */
GkTempName
gk_new_temp_name(void)
{
	static uint32 count = 0;
	uint64 segment = gk_gather_segment();
	uint32 serial = (uint32) MyStartTimestamp + count++;

	return (GkTempName){.pid = MyProcPid,
						.number = (int64) (segment << 32 | serial)};
}

/* Sets path to the leader's directory for workers' files in a tablespace. */
static void
directory_path(char path[MAXPGPATH], Oid tablespace)
{
	size_t length;

	TempTablespacePath(path, tablespace);
	length = strlen(path);
	snprintf(path + length, MAXPGPATH - length, "/%s%d.gkquant",
			 PG_TEMP_FILE_PREFIX, gk_leader_pid());
}

/* Sets path to the file that has this name. */
static void
file_path(char path[MAXPGPATH], GkTempName name)
{
	size_t length;

	directory_path(path, name.tablespace);
	length = strlen(path);
	snprintf(path + length, MAXPGPATH - length, "/%s%d." INT64_FORMAT,
			 PG_TEMP_FILE_PREFIX, name.pid, name.number);
}

/*
 * Creates a file in the leader's directory, with a name from
 * gk_new_temp_name(), and sets name->tablespace to where it is.
 * PrepareTempTablespaces() must have been called.  Closing the file does not
 * remove it.
 */
File
gk_worker_file_create(GkTempName *name)
{
	char parent[MAXPGPATH];
	char path[MAXPGPATH];

	name->tablespace = GetNextTempTableSpace();
	if (!OidIsValid(name->tablespace))
		name->tablespace = MyDatabaseTableSpace;

	TempTablespacePath(parent, name->tablespace);
	directory_path(path, name->tablespace);
	PathNameCreateTemporaryDir(parent, path);
	file_path(path, *name);
	return PathNameCreateTemporaryFile(path, true);
}

/* Opens a file that a worker has created, for reading. */
File
gk_worker_file_open(GkTempName name)
{
	char path[MAXPGPATH];
	File file;

	file_path(path, name);
	file = PathNameOpenTemporaryFile(path, O_RDONLY);
	if (file < 0)
		ereport(ERROR,
				errcode_for_file_access(),
				errmsg("could not open temporary file \"%s\": %m", path));
	return file;
}

/* Does the file with this name belong to a Gather that is still running? */
static bool
is_in_use(const char *name)
{
	const char *dot = strchr(name, '.');

	return dot != NULL &&
		   dsm_find_mapping((uint64) strtoll(dot + 1, NULL, 10) >> 32) != NULL;
}

/*
 * Opens a directory, or returns NULL.  Unlike AllocateDir(), it cannot raise an
 * error: it takes one of the descriptors that fd.c keeps in reserve.
 */
static DIR *
open_directory(const char *path)
{
	DIR *directory = opendir(path);

	if (directory == NULL && errno != ENOENT)
		ereport(LOG,
				errcode_for_file_access(),
				errmsg("could not open directory \"%s\": %m", path));
	return directory;
}

/* Removes the files in one tablespace that no running Gather needs. */
static void
clean_tablespace(Oid tablespace)
{
	char path[MAXPGPATH];
	const struct dirent *entry;
	DIR *directory;

	directory_path(path, tablespace);
	directory = open_directory(path);
	if (directory == NULL)
		return;
	while ((entry = readdir(directory)) != NULL)
	{
		char file[2 * MAXPGPATH];

		snprintf(file, sizeof(file), "%s/%s", path, entry->d_name);
		if (entry->d_name[0] != '.' && !is_in_use(entry->d_name))
			PathNameDeleteTemporaryFile(file, false);
	}
	closedir(directory);

	/* A worker of an outer query may be about to create a file in it. */
	if (!ParallelContextActive())
		rmdir(path);
}

/*
 * Removes the files that no running Gather needs.  This also runs during an
 * abort, so it raises no error, and asks the disk and not the catalog.
 */
static void
remove_unused_files(void)
{
	const struct dirent *entry;
	DIR *tablespaces;

	HOLD_INTERRUPTS();
	clean_tablespace(DEFAULTTABLESPACE_OID);
	tablespaces = open_directory("pg_tblspc");
	if (tablespaces != NULL)
	{
		while ((entry = readdir(tablespaces)) != NULL)
			if (OidIsValid(atooid(entry->d_name)))
				clean_tablespace(atooid(entry->d_name));
		closedir(tablespaces);
	}
	RESUME_INTERRUPTS();
}

/*
 * The ExecutorRun hook: runs a plan, and then removes its workers' files.  A
 * plan has workers only if it is run to its end, and they end before it does.
 * No plan in a worker needs parallel mode; see ExecSerializePlan() and
 * standard_planner().
 */
static void
run_executor(EXECUTOR_RUN_PARAMETERS)
{
	if (!query->plannedstmt->parallelModeNeeded)
	{
		next_executor_run(EXECUTOR_RUN_ARGUMENTS);
		return;
	}
	Assert(!IsParallelWorker());

	expects_files = true;
	next_executor_run(EXECUTOR_RUN_ARGUMENTS);
	remove_unused_files();

	/* An outer plan may have started before this library was loaded. */
	expects_files = IsInParallelMode();
}

/*
 * Removes what the hook could not, when the transaction commits, aborts or is
 * prepared.  No plan is running by then.
 */
static void
on_transaction(XactEvent event, void *arg)
{
	bool has_ended = event == XACT_EVENT_COMMIT || event == XACT_EVENT_ABORT ||
					 event == XACT_EVENT_PREPARE;

	if (expects_files && has_ended)
	{
		expects_files = false;
		remove_unused_files();
	}
}

/* Removes the files of a plan that failed in a subtransaction. */
static void
on_subtransaction(SubXactEvent event, SubTransactionId id,
				  SubTransactionId parent, void *arg)
{
	if (expects_files && event == SUBXACT_EVENT_ABORT_SUB)
		remove_unused_files();
}

/* Installs the executor hook and the transaction callbacks. */
void
gk_worker_files_init(void)
{
	expects_files = IsInParallelMode() && !IsParallelWorker();
	next_executor_run =
		ExecutorRun_hook ? ExecutorRun_hook : standard_ExecutorRun;
	ExecutorRun_hook = run_executor;
	RegisterXactCallback(on_transaction, NULL);
	RegisterSubXactCallback(on_subtransaction, NULL);
}
