/*
 * state_header.c
 *	  The start of every serialized state: the aggregate and its arguments.
 *
 * Citus sends states between machines, and lets any user pass any bytes to any
 * aggregate.  So a state is portable, and all of it is checked on the way in.
 * It starts with these, in network byte order:
 *
 *     byte     STATE_VERSION
 *     byte     the GkAggregateId
 *     byte     1 if phi is NULL, or else 0
 *     phi      only if the aggregate takes a phi, and that is not NULL
 *     float8   eps, only if the aggregate takes one
 *
 * A single phi is a float8.  An array of them is:
 *
 *     int32    the number of dimensions
 *     int32    for each dimension its length, and then its lower bound
 *     float8   for each element its value, or NaN if it is NULL
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "libpq/pqformat.h"
#include "utils/float.h"

#include "pg/arguments.h"
#include "pg/compat.h"
#include "pg/handover/state_header.h"

/* Before 0.3.0 a state had no version, and began with a byte from 0 to 4. */
#define STATE_VERSION 5

/* Raises the error for a damaged serialized state, unless is_valid. */
void
gk_check_serialized(bool is_valid)
{
	if (!is_valid)
		ereport(ERROR,
				errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
				errmsg("invalid serialized aggregate state"));
}

/* Raises the error for a state of another aggregate or type, unless fits. */
void
gk_check_state_matches(bool fits)
{
	if (!fits)
		ereport(ERROR,
				errcode(ERRCODE_DATATYPE_MISMATCH),
				errmsg("aggregate state was made by another aggregate, or for another type"));
}

/* Raises the error for a state of another release if the versions differ. */
void
gk_check_state_version(int version, int wanted)
{
	if (version != wanted)
		ereport(ERROR,
				errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
				errmsg("aggregate state was made by another release of gkquant"),
				errdetail("Its version is %d, and this release reads %d.",
						  version, wanted),
				errhint("Install the same release on every node, and reconnect."));
}

/* Appends an array of phis to a serialized state. */
static void
send_phis(StringInfo buffer, const GkPhiArray *phis)
{
	ArrayType *array = phis->array;
	const double *value = phis->values;

	pq_sendint32(buffer, ARR_NDIM(array));
	for (int i = 0; i < ARR_NDIM(array); i++)
	{
		pq_sendint32(buffer, ARR_DIMS(array)[i]);
		pq_sendint32(buffer, ARR_LBOUND(array)[i]);
	}
	for (int i = 0, length = gk_check_array_length(array); i < length; i++)
		pq_sendfloat8(buffer, gk_array_element_is_null(array, i)
								  ? get_float8_nan()
								  : *value++);
}

/* Initializes buffer, and writes the start of a serialized state to it. */
void
gk_write_state_header(StringInfo buffer, const GkAggArgs *args)
{
	const GkSignature *signature = &gk_signatures[args->id];

	pq_begintypsend(buffer);
	pq_sendbyte(buffer, STATE_VERSION);
	pq_sendbyte(buffer, args->id);
	pq_sendbyte(buffer, args->is_null);
	if (args->phis != NULL)
		send_phis(buffer, args->phis);
	else if (signature->phi_arg > 0 && !args->is_null)
		pq_sendfloat8(buffer, args->phi);
	if (signature->eps_arg > 0)
		pq_sendfloat8(buffer, args->eps);
}

/* Reads and checks an array of phis, into the current memory context. */
static GkPhiArray *
receive_phis(StringInfo buffer, GkAggregateId id)
{
	int ndim = (int) pq_getmsgint(buffer, 4);
	int dims[MAXDIM];
	int lower_bounds[MAXDIM];
	int length;
	Datum *phis;
	bool *nulls;

	gk_check_serialized(ndim >= 0 && ndim <= MAXDIM);
	for (int i = 0; i < ndim; i++)
	{
		dims[i] = (int) pq_getmsgint(buffer, 4);
		lower_bounds[i] = (int) pq_getmsgint(buffer, 4);
	}
	length = ArrayGetNItems(ndim, dims);
	gk_check_serialized(length <= (buffer->len - buffer->cursor) / 8);

	phis = palloc(length * sizeof(Datum));
	nulls = palloc(length * sizeof(bool));
	for (int i = 0; i < length; i++)
	{
		double phi = pq_getmsgfloat8(buffer);

		nulls[i] = isnan(phi);
		phis[i] = Float8GetDatum(phi);
	}
	return gk_phi_array_create(
		id,
		construct_md_array(phis, nulls, ndim, dims, lower_bounds, FLOAT8OID,
						   sizeof(float8), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE),
		NULL, CurrentMemoryContext);
}

/*
 * Reads and checks the start of a serialized state, and returns the arguments.
 * Sets buffer to what follows.  Any array is in the current memory context.
 * buffer points into bytes, which must be detoasted.
 */
GkAggArgs
gk_read_state_header(StringInfo buffer, bytea *bytes)
{
	GkAggArgs args = {0};
	const GkSignature *signature;

	*buffer = (StringInfoData){.data = VARDATA_ANY(bytes),
							   .len = (int) VARSIZE_ANY_EXHDR(bytes)};
	gk_check_state_version(pq_getmsgbyte(buffer), STATE_VERSION);

	args.id = pq_getmsgbyte(buffer);
	args.is_null = pq_getmsgbyte(buffer) != 0;
	gk_check_serialized(args.id < GK_ID_COUNT);
	signature = &gk_signatures[args.id];
	gk_check_serialized(signature->phi_arg > 0 || !args.is_null);

	if (signature->phi == GK_PHI_MEDIAN)
		args.phi = 0.5;
	else if (signature->phi == GK_PHI_ARRAY && !args.is_null)
		args.phis = receive_phis(buffer, args.id);
	else if (signature->phi_arg > 0 && !args.is_null)
		args.phi = pq_getmsgfloat8(buffer);
	if (signature->phi == GK_PHI_SCALAR)
		gk_check_phi(args.phi, signature->arguments);
	if (signature->eps_arg > 0)
		args.eps = gk_check_eps(pq_getmsgfloat8(buffer));
	return args;
}
