/*
 * level.h
 *	  Rewriting the percentiles of one query level.
 */
#ifndef GK_REWRITE_LEVEL_H
#define GK_REWRITE_LEVEL_H

#include "nodes/params.h"
#include "nodes/parsenodes.h"

/* The statement that is being planned. */
typedef struct GkStatement
{
	Query *query;			  /* its top level */
	ParamListInfo parameters; /* the bound ones, or NULL */
	List *replaced;			  /* OIDs of the aggregates that were replaced */
} GkStatement;

extern void gk_rewrite_level(Query *level, GkStatement *statement);

#endif /* GK_REWRITE_LEVEL_H */
