/*
 * worker.h
 *	  Files that a parallel worker leaves to its leader.
 */
#ifndef GK_FILE_WORKER_H
#define GK_FILE_WORKER_H

#include "storage/fd.h"

/* Only numbers, so that no name can lead out of the leader's directory. */
typedef struct GkTempName
{
	int32 pid; /* of the file's maker */
	Oid tablespace;
	int64 number;
} GkTempName;

extern void gk_worker_files_init(void);
extern GkTempName gk_new_temp_name(void);
extern File gk_worker_file_create(GkTempName *name);
extern File gk_worker_file_open(GkTempName name);

#endif /* GK_FILE_WORKER_H */
