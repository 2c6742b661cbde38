/*
 * handover.h
 *	  Files that a parallel worker leaves to its leader.
 */
#ifndef GK_FILE_HANDOVER_H
#define GK_FILE_HANDOVER_H

#include "storage/fd.h"

/* Only numbers, so that no name can lead out of the leader's directory. */
typedef struct TempName
{
	int32 pid; /* of the file's maker */
	Oid tablespace;
	int64 number;
} TempName;

extern void handover_init(void);
extern TempName handover_new_name(void);
extern File handover_create(TempName *name);
extern File handover_open(TempName name);

#endif /* GK_FILE_HANDOVER_H */
