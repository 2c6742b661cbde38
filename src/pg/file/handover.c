/*
 * handover.c
 *	  Files that a parallel worker leaves to its leader.
 *
 * An aggregate has no place in a parallel query's shared memory, and so cannot
 * have a SharedFileSet.  Instead, workers put their files into a directory that
 * is named after the leader, among the other temporary files:
 *
 *		<tablespace>/pgsql_tmp/pgsql_tmp<leader's pid>.gkquant/
 *
 * The leader may never hear of them: an error or a LIMIT can come before its
 * first call of any function of ours.  But it has loaded this library by the
 * time that it runs the plan.  So it removes its directories after every
 * parallel plan, or at the abort, when the workers have been stopped.  After a
 * crash the postmaster does, as for anything in pgsql_tmp.
 */
#include "postgres.h"

#include <fcntl.h>

#include "access/parallel.h"
#include "access/xact.h"
#include "catalog/pg_tablespace_d.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "storage/proc.h"

#include "pg/compat.h"
#include "pg/file/handover.h"

static ExecutorRun_hook_type next_executor_run;

/* That in which the outermost parallel plan is running, if any is. */
static SubTransactionId leading_in = InvalidSubTransactionId;

/* A pid can come again while the files of the first to have it are in use. */
GkTempName
gk_handover_new_name(void)
{
	static int64 count = 0;

	return (GkTempName){.pid = MyProcPid, .number = MyStartTimestamp + count++};
}

static void
directory_path(char path[MAXPGPATH], Oid tablespace)
{
	const PGPROC *leader = MyProc->lockGroupLeader;
	size_t length;

	TempTablespacePath(path, tablespace);
	length = strlen(path);
	snprintf(path + length, MAXPGPATH - length, "/%s%d.gkquant",
			 PG_TEMP_FILE_PREFIX, leader ? leader->pid : MyProcPid);
}

static void
file_path(char path[MAXPGPATH], GkTempName name)
{
	size_t length;

	directory_path(path, name.tablespace);
	length = strlen(path);
	snprintf(path + length, MAXPGPATH - length, "/%s%d." INT64_FORMAT,
			 PG_TEMP_FILE_PREFIX, name.pid, name.number);
}

/* Chooses the name's tablespace.  Closing the file does not remove it. */
File
gk_handover_create(GkTempName *name)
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

File
gk_handover_open(GkTempName name)
{
	char path[MAXPGPATH];
	File file;

	file_path(path, name);
	file = PathNameOpenTemporaryFile(path, O_RDONLY);
	if (file < 0)
		ereport(ERROR, errcode_for_file_access(),
				errmsg("could not open temporary file \"%s\": %m", path));
	return file;
}

static void
remove_directory(Oid tablespace)
{
	char path[MAXPGPATH];

	directory_path(path, tablespace);
	PathNameDeleteTemporaryDir(path);
}

/* This may run in an abort, so it asks the disk and not the catalog. */
static void
remove_directories(void)
{
	DIR *tablespaces;
	const struct dirent *entry;

	HOLD_INTERRUPTS();
	leading_in = InvalidSubTransactionId;
	remove_directory(DEFAULTTABLESPACE_OID);
	tablespaces = AllocateDir("pg_tblspc");
	while ((entry = ReadDirExtended(tablespaces, "pg_tblspc", LOG)) != NULL)
		if (OidIsValid(atooid(entry->d_name)))
			remove_directory(atooid(entry->d_name));
	FreeDir(tablespaces);
	RESUME_INTERRUPTS();
}

/* A plan has workers only if it is run to its end, and they end before it. */
static void
run_executor(EXECUTOR_RUN_PARAMETERS)
{
	bool leads = query->plannedstmt->parallelModeNeeded &&
				 !IsParallelWorker() && leading_in == InvalidSubTransactionId;

	if (leads)
		leading_in = GetCurrentSubTransactionId();
	next_executor_run(EXECUTOR_RUN_ARGUMENTS);
	if (leads)
		remove_directories();
}

static void
on_transaction(XactEvent event, void *arg)
{
	if (event == XACT_EVENT_ABORT && leading_in != InvalidSubTransactionId)
		remove_directories();
}

static void
on_subtransaction(SubXactEvent event, SubTransactionId id,
				  SubTransactionId parent, void *arg)
{
	if (event == SUBXACT_EVENT_ABORT_SUB && id == leading_in)
		remove_directories();
}

void
gk_handover_init(void)
{
	next_executor_run =
		ExecutorRun_hook ? ExecutorRun_hook : standard_ExecutorRun;
	ExecutorRun_hook = run_executor;
	RegisterXactCallback(on_transaction, NULL);
	RegisterSubXactCallback(on_subtransaction, NULL);
}
