/*
 * derive.c
 *	  SQL functions that make a summary from others.
 *
 * They return a new value and change nothing, so an error cannot damage a
 * summary that is held in a variable.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "utils/builtins.h"

#include "core/merge/pair.h"
#include "core/stream/stream.h"
#include "core/summary/scale.h"
#include "pg/advice.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/summary/io.h"
#include "pg/value/cast.h"

/* Like gk_pass_through(), but an expanded summary is flattened. */
static Datum
pass_summary(FunctionCallInfo fcinfo, int argno)
{
	if (PG_ARGISNULL(argno))
		PG_RETURN_NULL();
	PG_RETURN_POINTER(PG_GETARG_VARLENA_PP(argno));
}

/* gk_union(a, b): returns the merge of two summaries, skipping a NULL. */
SQL_FUNCTION(gk_summary_union);
Datum
gk_summary_union(PG_FUNCTION_ARGS)
{
	const GkSummary *a;
	const GkSummary *b;
	GkSummary *merged;

	if (PG_ARGISNULL(0) || PG_ARGISNULL(1))
		return pass_summary(fcinfo, PG_ARGISNULL(0) ? 1 : 0);

	a = gk_summary_unpack(PG_GETARG_DATUM(0));
	b = gk_summary_unpack(PG_GETARG_DATUM(1));
	merged = gk_union(a, b);
	gk_advise_on_tails(merged, gk_call_location(fcinfo));
	PG_RETURN_BYTEA_P(gk_summary_pack(merged));
}

/*
 * Returns summary, which may be NULL, with the current row added.  That is a
 * merge with a summary of one row.  But a number that the summary's type can
 * hold does not widen that type.
 */
static Datum
add_value(FunctionCallInfo fcinfo, const GkSummary *summary,
		  const GkValueType *type, Datum value)
{
	double eps = PG_NARGS() > 3 ? gk_eps_argument(fcinfo, 3) : 0;
	const GkSummary *row;
	GkStream stream;
	GkValueBuffer buffer;
	GkInput input;

	gk_advise_on_summary_eps(fcinfo, eps);
	if (!gk_row_is_counted(fcinfo))
		return pass_summary(fcinfo, 0);
	if (summary != NULL &&
		gk_fit_datum(type, gk_value_type_of(summary->type), &value))
		type = gk_value_type_of(summary->type);

	gk_stream_init(&stream, GK_SCRATCH, &type->core, eps, GK_NO_TAILS, 0,
				   GK_LOSSLESS);
	input = gk_datum_to_input(type, value, PG_GETARG_FLOAT8(2), &buffer);
	gk_stream_add_input(&stream, &input);
	row = gk_stream_summary(&stream);
	PG_RETURN_BYTEA_P(gk_summary_pack(summary ? gk_union(summary, row) : row));
}

/*
 * gk_add(summary, value, weight [, eps]): returns the summary with one more
 * row.
 */
SQL_FUNCTION(gk_summary_add);
Datum
gk_summary_add(PG_FUNCTION_ARGS)
{
	Oid oid = gk_argument_type(fcinfo, 1);
	const GkValueType *type = gk_find_storable_type(oid);
	const GkSummary *summary;
	const GkValueType *own;

	if (PG_ARGISNULL(0) && PG_NARGS() == 3)
		ereport(ERROR,
				errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
				errmsg("eps is needed to start a summary"),
				errhint("Pass it to gk_add() as a fourth argument."));
	if (PG_ARGISNULL(0))
		return add_value(fcinfo, NULL, gk_require_storable_type(oid),
						 PG_GETARG_DATUM(1));

	summary = gk_summary_unpack(PG_GETARG_DATUM(0));
	own = gk_value_type_of(summary->type);
	if (type == NULL || !gk_can_merge(type, own))
		ereport(ERROR,
				errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("value of type %s does not fit a summary of type %s",
					   format_type_be(oid), own->name),
				errhint("Pass a value of type %s.", own->name));
	return add_value(fcinfo, summary, type, PG_GETARG_DATUM(1));
}

/* gk_add() for a value that is text, which is parsed as the summary's type. */
SQL_FUNCTION(gk_summary_add_text);
Datum
gk_summary_add_text(PG_FUNCTION_ARGS)
{
	const GkSummary *summary;
	const GkValueType *type;

	if (PG_ARGISNULL(0))
		ereport(ERROR,
				errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("cannot start a summary with a value of type text"),
				errhint("Cast the value to the type that the summary is to have, as in gk_add(NULL, '12.5'::numeric, 1, 0.01)."));

	summary = gk_summary_unpack(PG_GETARG_DATUM(0));
	type = gk_type_of_text_for(summary);
	return add_value(fcinfo, summary, type,
					 PG_ARGISNULL(1) ? (Datum) 0
									 : gk_parse_argument(fcinfo, 1, type->oid));
}

/* gk_compress(summary, eps): returns a smaller summary, at a larger eps. */
SQL_FUNCTION(gk_summary_compress);
Datum
gk_summary_compress(PG_FUNCTION_ARGS)
{
	const GkSummary *summary;
	double eps;

	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();
	eps = gk_eps_argument(fcinfo, 1);
	summary = gk_summary_unpack(PG_GETARG_DATUM(0));
	if (eps < summary->eps)
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("cannot compress a summary from eps %s to the smaller eps %s",
					   double_to_shortest_decimal(summary->eps),
					   double_to_shortest_decimal(eps)),
				errhint("Only the rows themselves can give a more precise summary."));
	PG_RETURN_BYTEA_P(gk_summary_pack(gk_compress(summary, eps, 0)));
}

/*
 * gk_scale(summary, factor): returns the summary with its weights multiplied.
 */
SQL_FUNCTION(gk_summary_scale);
Datum
gk_summary_scale(PG_FUNCTION_ARGS)
{
	double factor = PG_GETARG_FLOAT8(1);

	if (!(factor > 0 && isfinite(factor)))
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg("factor %s is not a positive finite number",
					   double_to_shortest_decimal(factor)));
	PG_RETURN_BYTEA_P(gk_summary_pack(
		gk_scale(gk_summary_unpack(PG_GETARG_DATUM(0)), factor)));
}
