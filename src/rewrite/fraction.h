/*
 * fraction.h
 *	  Finding the value of a call's fraction before the planner has.
 */
#ifndef GK_REWRITE_FRACTION_H
#define GK_REWRITE_FRACTION_H

#include "nodes/params.h"
#include "nodes/primnodes.h"

/* gkquant's aggregates take at most this many fractions. */
#define GK_MAX_FRACTIONS 1000000

extern Const *gk_constant_fraction(Expr *fraction, ParamListInfo parameters);
extern List *gk_list_fractions(Const *fraction);

#endif /* GK_REWRITE_FRACTION_H */
