/*
 * aggregate.c
 *	  bucket_quantile(), bucket_quantiles() and bucket_rank().
 *
 * A transition function's arguments are (state, low, high, weight, phi).
 *
 * A serialized state starts with the arguments that state_header.c describes.
 * Then comes a byte that is 1 if any weight was not an integer.  Then come low,
 * high and weight as a float8 each, for every bucket.
 */
#include "postgres.h"

#include "common/shortest_dec.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"

#include "core/buckets/cdf.h"
#include "pg/advice.h"
#include "pg/aggregate/shared.h"
#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/handover/state_header.h"

/* The positions of the transition function's arguments. */
#define LOW_ARG 1
#define HIGH_ARG 2
#define WEIGHT_ARG 3

/*
 * A group's state.  It is made at the first row that counts, so is never empty.
 */
typedef struct GkBucketState
{
	const GkAggArgs *args;
	GkBucketTable table;
} GkBucketState;

/* What the deserial function passes to the combine function. */
typedef struct GkPartialBuckets
{
	GkAggArgs args;
	StringInfoData rest; /* of the serialized state, and not yet checked */
} GkPartialBuckets;

/* Returns a new state with no buckets. */
static GkBucketState *
create_state(GkAggShared *shared, GkAggArgs args)
{
	GkBucketState *state =
		MemoryContextAlloc(shared->context, sizeof(GkBucketState));

	state->args = gk_shared_args(shared, &args);
	gk_bucket_table_init(&state->table, shared->spill.arena);
	return state;
}

/* Warns, once for each call, that a bucket with no finite edge is skipped. */
static void
warn_of_skipped_bucket(FunctionCallInfo fcinfo)
{
	if (gk_advice_is_new(GK_ADVICE_BUCKET, gk_call_location(fcinfo)))
		ereport(WARNING,
				errmsg("skipping the weight of a bucket that has no finite edge"),
				errhint("Give such buckets a finite low or high, or filter them out."));
}

/*
 * Sets *low and *high from the current row, and returns whether it counts.  A
 * row without weight does not, whatever its edges are.
 */
static bool
bucket_is_counted(FunctionCallInfo fcinfo, double *low, double *high)
{
	*low = PG_ARGISNULL(LOW_ARG) ? -INFINITY : PG_GETARG_FLOAT8(LOW_ARG);
	*high = PG_ARGISNULL(HIGH_ARG) ? INFINITY : PG_GETARG_FLOAT8(HIGH_ARG);
	if (PG_ARGISNULL(WEIGHT_ARG) ||
		gk_check_weight(PG_GETARG_FLOAT8(WEIGHT_ARG)) == 0)
		return false;

	if (!(*low <= *high))
		ereport(ERROR,
				errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				errmsg(*low > *high
					   ? "bucket from %s to %s has its low edge above its high edge"
					   : "bucket from %s to %s has an edge that is not a number",
					   double_to_shortest_decimal(*low),
					   double_to_shortest_decimal(*high)));
	if (isfinite(*low) || isfinite(*high))
		return true;
	warn_of_skipped_bucket(fcinfo);
	return false;
}

/* Handles any row.  It is not inlined, to keep transition() small. */
static pg_noinline Datum
transition_in_full(FunctionCallInfo fcinfo, GkAggregateId id)
{
	GkBucketState *state = (GkBucketState *) PG_GETARG_POINTER(0);
	double low;
	double high;
	bool counts = bucket_is_counted(fcinfo, &low, &high);

	if (PG_ARGISNULL(0))
	{
		GkAggShared *shared = gk_shared_for(fcinfo);
		GkAggArgs args = gk_agg_args_start(fcinfo, id, counts, shared->args);

		if (!counts)
			PG_RETURN_NULL();
		state = create_state(shared, args);
	}
	else if (counts)
		gk_agg_args_check_row(state->args, fcinfo);

	if (counts)
		gk_bucket_add(&state->table, low, high, PG_GETARG_FLOAT8(WEIGHT_ARG));
	PG_RETURN_POINTER(state);
}

/*
 * The transition function of the aggregate id.  Edges that are in the table
 * already need no check.
 */
static pg_attribute_always_inline Datum
transition(FunctionCallInfo fcinfo, GkAggregateId id)
{
	GkBucketState *state = (GkBucketState *) PG_GETARG_POINTER(0);

	if (likely(!(PG_ARGISNULL(0) | PG_ARGISNULL(LOW_ARG) |
				 PG_ARGISNULL(HIGH_ARG) | PG_ARGISNULL(WEIGHT_ARG)) &&
			   gk_agg_args_repeated(state->args, fcinfo, id) &&
			   gk_weight_is_ordinary(PG_GETARG_FLOAT8(WEIGHT_ARG)) &&
			   gk_bucket_add_again(&state->table, PG_GETARG_FLOAT8(LOW_ARG),
								   PG_GETARG_FLOAT8(HIGH_ARG),
								   PG_GETARG_FLOAT8(WEIGHT_ARG))))
		PG_RETURN_POINTER(state);
	return transition_in_full(fcinfo, id);
}

/* Returns the quantile for one phi as a Datum.  This is a GkElementMapper. */
static Datum
quantile_at(Datum phi, void *cdf)
{
	return Float8GetDatum(gk_bucket_cdf_quantile(cdf, DatumGetFloat8(phi)));
}

/* The final function of the aggregate id. */
static Datum
finish(FunctionCallInfo fcinfo, GkAggregateId id)
{
	const GkBucketState *state = (GkBucketState *) PG_GETARG_POINTER(0);
	GkBucketCdf cdf;

	gk_check_state_matches(state->args->id == id);
	if (state->args->is_null)
		PG_RETURN_NULL();

	cdf = gk_bucket_cdf(&state->table);
	if (id == GK_ID_BUCKET_RANK)
		PG_RETURN_FLOAT8(gk_bucket_cdf_rank(&cdf, state->args->phi));
	if (id == GK_ID_BUCKET_QUANTILE)
		PG_RETURN_FLOAT8(gk_bucket_cdf_quantile(&cdf, state->args->phi));
	PG_RETURN_ARRAYTYPE_P(
		gk_map_array(state->args->phis->array, gk_storable_type(GK_FLOAT64),
					 gk_storable_type(GK_FLOAT64), quantile_at, &cdf));
}

SQL_VARIANT(gk_bucket_quantile_transfn, transition, GK_ID_BUCKET_QUANTILE)
SQL_VARIANT(gk_bucket_quantiles_transfn, transition, GK_ID_BUCKET_QUANTILES)
SQL_VARIANT(gk_bucket_rank_transfn, transition, GK_ID_BUCKET_RANK)
SQL_VARIANT(gk_bucket_quantile_finalfn, finish, GK_ID_BUCKET_QUANTILE)
SQL_VARIANT(gk_bucket_quantiles_finalfn, finish, GK_ID_BUCKET_QUANTILES)
SQL_VARIANT(gk_bucket_rank_finalfn, finish, GK_ID_BUCKET_RANK)

/* The serial function. */
SQL_FUNCTION(gk_bucket_serialfn);
Datum
gk_bucket_serialfn(PG_FUNCTION_ARGS)
{
	const GkBucketState *state = (GkBucketState *) PG_GETARG_POINTER(0);
	StringInfoData buffer;

	/* Citus calls it even so. */
	if (PG_ARGISNULL(0))
		PG_RETURN_NULL();

	gk_write_state_header(&buffer, state->args);
	pq_sendbyte(&buffer, state->table.has_fractions);
	for (uint32 i = 0; i < state->table.count; i++)
	{
		const GkBucket *bucket = &state->table.buckets[i];

		CHECK_FOR_INTERRUPTS();
		if (!isfinite(gk_sum_total(bucket->weight)))
			gk_host_fail(GK_WEIGHT_OVERFLOW);
		pq_sendfloat8(&buffer, bucket->low);
		pq_sendfloat8(&buffer, bucket->high);
		pq_sendfloat8(&buffer, gk_sum_total(bucket->weight));
	}
	PG_RETURN_BYTEA_P(pq_endtypsend(&buffer));
}

/* The deserial function.  Buckets are not decoded until they are combined. */
SQL_FUNCTION(gk_bucket_deserialfn);
Datum
gk_bucket_deserialfn(PG_FUNCTION_ARGS)
{
	GkPartialBuckets *partial = palloc(sizeof(GkPartialBuckets));

	partial->args = gk_read_state_header(&partial->rest, PG_GETARG_BYTEA_PP(0));
	gk_check_state_matches(gk_signatures[partial->args.id].takes_buckets);
	PG_RETURN_POINTER(partial);
}

/* Checks the buckets of a serialized state, and adds them to a table. */
static void
receive_buckets(GkBucketTable *table, StringInfoData buffer)
{
	table->has_fractions |= pq_getmsgbyte(&buffer) != 0;
	do
	{
		double low = pq_getmsgfloat8(&buffer);
		double high = pq_getmsgfloat8(&buffer);
		double weight = pq_getmsgfloat8(&buffer);

		CHECK_FOR_INTERRUPTS();
		gk_check_serialized(low <= high && (isfinite(low) || isfinite(high)) &&
							gk_weight_is_ordinary(weight));
		gk_bucket_add(table, low, high, weight);
	} while (buffer.cursor < buffer.len);
}

/* The combine function. */
SQL_FUNCTION(gk_bucket_combinefn);
Datum
gk_bucket_combinefn(PG_FUNCTION_ARGS)
{
	GkBucketState *state = (GkBucketState *) PG_GETARG_POINTER(0);
	const GkPartialBuckets *partial = (GkPartialBuckets *) PG_GETARG_POINTER(1);

	if (PG_ARGISNULL(1))
		return gk_pass_through(fcinfo, 0);
	if (PG_ARGISNULL(0))
		state = create_state(gk_shared_for(fcinfo), partial->args);
	gk_check_state_matches(state->args->id == partial->args.id);
	gk_agg_args_check_same(state->args, &partial->args);
	receive_buckets(&state->table, partial->rest);
	PG_RETURN_POINTER(state);
}
