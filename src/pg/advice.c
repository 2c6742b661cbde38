/*
 * advice.c
 *	  Messages about calls that are legal, but probably mistakes.
 *
 * Each message comes once for a call in a statement.  A flag in fn_extra would
 * not do: one call has an FmgrInfo in each partition, and in each run of a
 * trigger.  So a call is known by its location in the text of its query.
 *
 * A call has no location in a view, in a worker's plan, or if the planner has
 * evaluated it.  It then counts as the same as any other call: a cached
 * statement can be evaluated in its custom plans, but not in its generic one.
 */
#include "postgres.h"

#include "access/xact.h"
#include "common/shortest_dec.h"
#include "nodes/nodeFuncs.h"
#include "tcop/pquery.h"

#include "core/merge/rules.h"
#include "pg/advice.h"

/* The most messages for one statement.  As many are remembered. */
#define MAX_MESSAGES 32

/* A message that has been given. */
typedef struct GkGiven
{
	TimestampTz statement;
	GkAdvice advice;
	int location;
} GkGiven;

/* Returns the offset of a call in the text of its query, or -1 if unknown. */
int
gk_call_location(FunctionCallInfo fcinfo)
{
	Aggref *aggref = AggGetAggref(fcinfo);

	return exprLocation(aggref ? (Node *) aggref : fcinfo->flinfo->fn_expr);
}

/* Could these be the locations of one call?  An unknown one matches any. */
static bool
is_same_call(int a, int b)
{
	return a == b || a < 0 || b < 0;
}

/*
 * Returns true only the first time that the statement asks about this advice
 * for the call at location.  The fetches of a cursor are one statement.
 */
bool
gk_advice_is_new(GkAdvice advice, int location)
{
	static GkGiven given[MAX_MESSAGES];
	static int oldest = 0;
	TimestampTz statement = ActivePortal ? ActivePortal->creation_time
										 : GetCurrentStatementStartTimestamp();

	/* If even the oldest message is this statement's, it has had enough. */
	if (given[oldest].statement == statement)
		return false;

	for (int i = 0; i < MAX_MESSAGES; i++)
	{
		if (given[i].statement == statement && given[i].advice == advice &&
			is_same_call(given[i].location, location))
			return false;
	}

	given[oldest] = (GkGiven){
		.statement = statement, .advice = advice, .location = location};
	oldest = (oldest + 1) % MAX_MESSAGES;
	return true;
}

/* Warns if the eps that a call was given for a summary looks like a phi. */
void
gk_advise_on_summary_eps(FunctionCallInfo fcinfo, double eps)
{
	if (eps >= GK_SUSPECT_EPS &&
		gk_advice_is_new(GK_ADVICE_EPS, gk_call_location(fcinfo)))
		ereport(WARNING,
				errmsg("eps %s of a summary looks like a percentile",
					   double_to_shortest_decimal(eps)),
				errhint("Pass an eps such as 0.01, and get a percentile from the summary with gk_quantile(s, phi)."));
}

/* Warns if the merge at location had a tail input, but has no tails. */
void
gk_advise_on_tails(const GkSummary *merged, int location)
{
	if (gk_has_lost_tails(merged) &&
		gk_advice_is_new(GK_ADVICE_TAILS, location))
		ereport(WARNING,
				errmsg("merging a tail summary with a plain one loses the tail guarantee"),
				errhint("Find the plain summaries with NOT gk_has_tails(s), and make them again with gk_tail_summary."));
}
