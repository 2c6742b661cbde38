/*
 * call.h
 *	  Recognizing a call that one of gkquant's aggregates can replace.
 */
#ifndef GK_REWRITE_CALL_H
#define GK_REWRITE_CALL_H

#include "nodes/params.h"
#include "nodes/primnodes.h"

/* A call, in the terms of weighted_quantiles() or weighted_quantiles_cont(). */
typedef struct GkCall
{
	Aggref *original;
	Oid replacement; /* an overload of one of those two aggregates */

	/* The arguments of the replacement.  It has the FILTER of the original. */
	Expr *value;
	Expr *weight;
	Const *fraction; /* a valid double, or an array of them */
	Expr *eps;

	/*
	 * gk_share_rows() sets these.  The replacement is asked for all the pool's
	 * fractions, and the call's own start at this position, counting from 1.
	 */
	struct GkPool *pool;
	int position;
} GkCall;

extern GkCall *gk_replaceable_call(Aggref *aggregate, ParamListInfo parameters);

#endif /* GK_REWRITE_CALL_H */
