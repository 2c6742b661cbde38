/*
 * entries.c
 *	  gk_entries(): a summary's entries as rows.
 */
#include "postgres.h"

#include "core/query/query.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/garbage.h"
#include "pg/set_result.h"
#include "pg/summary/io.h"
#include "pg/value/cast.h"
#include "pg/value/result.h"

/*
 * gk_entries(summary [, NULL::T]): returns a row for each entry.  It does not
 * use the cache, from which a domain's constraints could evict the summary.
 */
SQL_FUNCTION(gk_summary_entries);
Datum
gk_summary_entries(PG_FUNCTION_ARGS)
{
	ReturnSetInfo *rows = gk_start_rows(fcinfo);
	GkResultType *type = gk_fn_extra(fcinfo, sizeof(GkResultType));
	const GkSummary *summary;
	MemoryContext garbage;

	if (PG_ARGISNULL(0))
		return (Datum) 0;
	summary = gk_summary_unpack(PG_GETARG_DATUM(0));
	gk_result_type_init(type, fcinfo, 1);
	gk_check_result_type(type, summary->type, false);

	garbage = gk_create_garbage_context();
	for (size_t i = 0; i < summary->count; i++)
	{
		MemoryContext caller = MemoryContextSwitchTo(garbage);
		GkEntryReport entry = gk_describe_entry(summary, i);
		Datum value =
			gk_cast_value(summary->type, type->base, summary->entries[i].value);

		gk_put_row(rows, (Datum[]){gk_make_result(type, value),
								   Float8GetDatum(entry.weight),
								   Float8GetDatum(entry.rank.low),
								   Float8GetDatum(entry.rank.high)});
		gk_drop_garbage(garbage, caller);
	}
	MemoryContextDelete(garbage);
	return (Datum) 0;
}
