/*
 * memo.h
 *	  Remembering the statistics that take a pass over a summary's entries.
 */
#ifndef GK_MEMO_H
#define GK_MEMO_H

#include "pg/cache/cache.h"

/* A statistic and its arguments.  Those that it does not take must be zeros. */
typedef struct GkStatistic GkStatistic;
struct GkStatistic
{
	/* Its result must depend only on the other fields.  It must run no SQL. */
	double (*compute)(const GkStatistic *statistic);

	GkDecoded first;
	GkDecoded second;
	double low_phi;
	double high_phi;
};

extern double gk_memoized(const GkStatistic *statistic);

#endif /* GK_MEMO_H */
