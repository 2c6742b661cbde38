/*
 * set_result.c
 *	  Returning a set of rows in a tuplestore.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/tuplestore.h"

#include "pg/set_result.h"

/* The most columns that any of our functions returns. */
#define MAX_COLUMNS 4

/*
 * Sets up a tuplestore for a function's result.  The function must have OUT
 * parameters, and return (Datum) 0 when it has put all its rows.
 */
ReturnSetInfo *
gk_start_rows(FunctionCallInfo fcinfo)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	MemoryContext caller;

	if (result == NULL || !IsA(result, ReturnSetInfo) ||
		!(result->allowedModes & SFRM_Materialize) ||
		result->expectedDesc == NULL)
		ereport(ERROR,
				errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				errmsg("set-valued function called in context that cannot accept a set"));

	caller = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);
	result->returnMode = SFRM_Materialize;
	result->setResult = tuplestore_begin_heap(
		result->allowedModes & SFRM_Materialize_Random, false, work_mem);
	MemoryContextSwitchTo(caller);
	return result;
}

/*
 * Adds a row with no NULLs to a function's result.  Checks for interrupts.  The
 * values are copied, and there may be up to MAX_COLUMNS of them.
 */
void
gk_put_row(ReturnSetInfo *result, Datum *values)
{
	bool nulls[MAX_COLUMNS] = {false};

	Assert(result->expectedDesc->natts <= MAX_COLUMNS);

	CHECK_FOR_INTERRUPTS();
	tuplestore_putvalues(result->setResult, result->expectedDesc, values,
						 nulls);
}

/* Adds a row to the result of a function that returns (low, high, weight). */
void
gk_put_bucket_row(ReturnSetInfo *result, double low, double high, double weight)
{
	gk_put_row(result, (Datum[]){Float8GetDatum(low), Float8GetDatum(high),
								 Float8GetDatum(weight)});
}
