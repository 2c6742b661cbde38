/*
 * rank.c
 *	  gk_rank() and its relatives: from values to shares of the weight.
 */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "core/query/query.h"
#include "pg/arguments.h"
#include "pg/cache/cache.h"
#include "pg/compat.h"
#include "pg/value/compare.h"
#include "pg/value/result.h"

/* What can be asked about one value. */
typedef enum GkRankQuestion
{
	GK_ASK_RANK,	   /* gk_rank() */
	GK_ASK_RANK_BELOW, /* gk_rank_below() */
	GK_ASK_BOUNDS	   /* gk_rank_bounds() */
} GkRankQuestion;

/* A summary, and the type of the values that are ranked in it. */
typedef struct GkRanking
{
	const GkSummary *summary;
	const GkValueType *type;
} GkRanking;

/*
 * Returns the ranking of values of type oid in argument 0, or raises an error
 * if they cannot be compared with it.  is_array only affects the hint.
 */
static GkRanking
typed_ranking(FunctionCallInfo fcinfo, Oid oid, bool is_array)
{
	GkRanking ranking = {.summary = gk_summary_argument(fcinfo),
						 .type = gk_find_storable_type(oid)};
	const GkValueType *own = gk_value_type_of(ranking.summary->type);

	if (ranking.type == NULL || !gk_can_compare(ranking.type, own))
		ereport(ERROR,
				errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("type %s does not match a summary of type %s",
					   format_type_be(oid), own->name),
				errhint("Pass a value of type %s%s.",
						own->name, is_array ? "[]" : ""));
	return ranking;
}

/* Returns the ranking in argument 0 of values that arrive as text. */
static GkRanking
text_ranking(FunctionCallInfo fcinfo)
{
	const GkSummary *summary = gk_summary_argument(fcinfo);

	return (GkRanking){.summary = summary,
					   .type = gk_type_of_text_for(summary)};
}

/* Returns the share of the weight below a value, or also at it if or_equal. */
static Datum
share_below(const GkRanking *ranking, Datum value, bool or_equal)
{
	size_t position =
		gk_datum_position(ranking->summary, ranking->type, value, or_equal);

	PG_RETURN_FLOAT8(gk_rank_at(ranking->summary, position));
}

/* Returns the bounds on a value's rank, as the function's row. */
static Datum
bounds_of(FunctionCallInfo fcinfo, const GkRanking *ranking, Datum value)
{
	size_t position =
		gk_datum_position(ranking->summary, ranking->type, value, true);
	GkRankBounds bounds = gk_rank_bounds_at(ranking->summary, position);

	return gk_bounds_row(fcinfo, gk_fn_extra(fcinfo, sizeof(TupleDesc)),
						 Float8GetDatum(bounds.low),
						 Float8GetDatum(bounds.high));
}

/* Answers a question about one value. */
static Datum
answer(FunctionCallInfo fcinfo, GkRankQuestion question,
	   const GkRanking *ranking, Datum value)
{
	if (question == GK_ASK_BOUNDS)
		return bounds_of(fcinfo, ranking, value);
	return share_below(ranking, value, question == GK_ASK_RANK);
}

/* Answers a question whose arguments are (summary, value). */
static Datum
ask_about_value(FunctionCallInfo fcinfo, GkRankQuestion question)
{
	GkRanking ranking =
		typed_ranking(fcinfo, gk_argument_type(fcinfo, 1), false);

	return answer(fcinfo, question, &ranking, PG_GETARG_DATUM(1));
}

/*
 * Answers a question whose arguments are (summary, text).  The text is parsed
 * as the summary's type.
 */
static Datum
ask_about_text(FunctionCallInfo fcinfo, GkRankQuestion question)
{
	GkRanking ranking = text_ranking(fcinfo);
	Datum value = gk_parse_argument(fcinfo, 1, ranking.type->oid);

	return answer(fcinfo, question, &ranking, value);
}

SQL_VARIANT(gk_summary_rank, ask_about_value, GK_ASK_RANK)
SQL_VARIANT(gk_summary_rank_below, ask_about_value, GK_ASK_RANK_BELOW)
SQL_VARIANT(gk_summary_rank_bounds, ask_about_value, GK_ASK_BOUNDS)
SQL_VARIANT(gk_summary_rank_text, ask_about_text, GK_ASK_RANK)
SQL_VARIANT(gk_summary_rank_below_text, ask_about_text, GK_ASK_RANK_BELOW)
SQL_VARIANT(gk_summary_rank_bounds_text, ask_about_text, GK_ASK_BOUNDS)

/* Returns the rank of one value in a GkRanking.  This is a GkElementMapper. */
static Datum
rank_of_element(Datum value, void *ranking)
{
	return share_below(ranking, value, true);
}

/* Returns the ranks of an array of values. */
static Datum
ranks_of(ArrayType *values, GkRanking *ranking)
{
	PG_RETURN_ARRAYTYPE_P(gk_map_array(values, ranking->type,
									   gk_storable_type(GK_FLOAT64),
									   rank_of_element, ranking));
}

/* gk_ranks(summary, values): returns gk_rank() for each value of an array. */
SQL_FUNCTION(gk_summary_ranks);
Datum
gk_summary_ranks(PG_FUNCTION_ARGS)
{
	ArrayType *values = PG_GETARG_ARRAYTYPE_P(1);
	GkRanking ranking = typed_ranking(fcinfo, ARR_ELEMTYPE(values), true);

	return ranks_of(values, &ranking);
}

/* gk_ranks() for text, which is parsed as an array of the summary's type. */
SQL_FUNCTION(gk_summary_ranks_text);
Datum
gk_summary_ranks_text(PG_FUNCTION_ARGS)
{
	GkRanking ranking = text_ranking(fcinfo);
	Datum values =
		gk_parse_argument(fcinfo, 1, get_array_type(ranking.type->oid));

	return ranks_of(DatumGetArrayTypeP(values), &ranking);
}
