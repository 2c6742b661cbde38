/*
 * remote.h
 *	  Whether another server may be computing a query level's aggregates.
 */
#ifndef GK_REWRITE_REMOTE_H
#define GK_REWRITE_REMOTE_H

#include "nodes/parsenodes.h"

extern bool gk_reads_remote_table(Query *level, Query *statement);

#endif /* GK_REWRITE_REMOTE_H */
