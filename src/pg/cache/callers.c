/*
 * callers.c
 *	  Which summary each call has looked up last.
 *
 * fn_extra would be the usual place for this.  But a call inside a function
 * gets a new FmgrInfo each time that its statement runs.  So a call is known by
 * the address of its expression in the plan.  Another call may get that address
 * later, which can cost time or memory, but cannot change an answer.
 *
 * A statement that is planned for each row, as by EXECUTE, can have a new
 * address each time.  So an unknown call that has a known call's summary is
 * taken to be that call.
 */
#include "postgres.h"

#include "pg/cache/callers.h"

/* Initializes a list of callers, which must start as zeros. */
void
gk_callers_init(GkCallers *callers)
{
	dlist_init(&callers->latest_first);
	for (int i = 0; i < GK_MAX_CALLERS; i++)
		dlist_push_tail(&callers->latest_first, &callers->slots[i].node);
}

/*
 * Finds the caller that has this expression, or else one whose last summary has
 * this hash.  If there is neither, a new caller takes the place of the one that
 * has been idle for longest.
 */
static GkCaller *
find_caller(GkCallers *callers, const Node *expression, int argno, uint32 hash)
{
	GkCaller *replanned = NULL;
	GkCaller *caller;
	dlist_iter iter;

	dlist_foreach(iter, &callers->latest_first)
	{
		caller = dlist_container(GkCaller, node, iter.cur);
		if (caller->argno != argno)
			continue;
		if (caller->expression == expression)
			return caller;
		if (caller->hash == hash)
			replanned = caller;
	}

	if (replanned != NULL)
	{
		replanned->expression = expression;
		return replanned;
	}

	caller = dlist_tail_element(GkCaller, node, &callers->latest_first);
	*caller = (GkCaller){
		.node = caller->node, .expression = expression, .argno = argno};
	return caller;
}

/*
 * Notes that argument argno of a call is the summary with this hash.  That
 * summary is now in use, and the one that the argument was before may no longer
 * be.  Returns whether the two are the same.
 */
bool
gk_note_lookup(GkCallers *callers, FunctionCallInfo fcinfo, int argno,
			   uint32 hash)
{
	GkCaller *caller =
		find_caller(callers, fcinfo->flinfo->fn_expr, argno, hash);
	bool is_same = caller->hash == hash;

	caller->lookup_number = ++callers->lookups;
	caller->hash = hash;
	dlist_move_head(&callers->latest_first, &caller->node);
	return is_same;
}

/*
 * Is the summary with this hash in use?  It is from a caller's lookup until
 * that caller's next one, but for at most GK_MAX_CALLERS lookups.
 */
bool
gk_is_in_use(GkCallers *callers, uint32 hash)
{
	dlist_iter iter;

	dlist_foreach(iter, &callers->latest_first)
	{
		const GkCaller *caller = dlist_container(GkCaller, node, iter.cur);

		if (caller->lookup_number == 0 ||
			callers->lookups - caller->lookup_number >= GK_MAX_CALLERS)
			break;
		if (caller->hash == hash)
			return true;
	}
	return false;
}
