/*
 * arguments.h
 *	  Checking and reading the arguments of SQL functions.
 */
#ifndef GK_ARGUMENTS_H
#define GK_ARGUMENTS_H

#include <float.h>

#include "fmgr.h"
#include "utils/array.h"

#include "pg/value/type.h"

/*
 * The most elements in an array of phis or of values.  Building an array cannot
 * be cancelled, so it must not take long.
 */
#define GK_MAX_ARRAY_ELEMENTS 1000000

/* Defines the SQL function name, which returns body(fcinfo, variant). */
#define SQL_VARIANT(name, body, variant)                                       \
	SQL_FUNCTION(name);                                                        \
	Datum name(PG_FUNCTION_ARGS)                                               \
	{                                                                          \
		return body(fcinfo, variant);                                          \
	}

/* Returns the result for one element of an array that is not NULL. */
typedef Datum (*GkElementMapper)(Datum element, void *arg);

extern int gk_hint_order(const char *arguments);
extern double gk_check_phi(double phi, const char *arguments);
extern int gk_check_array_length(ArrayType *array);
extern double gk_check_eps(double eps);
extern double gk_eps_argument(FunctionCallInfo fcinfo, int argno);
extern double gk_check_weight(double weight);
extern bool gk_row_is_counted(FunctionCallInfo fcinfo);
extern Datum gk_pass_through(FunctionCallInfo fcinfo, int argno);
extern struct varlena *gk_comparable_argument(FunctionCallInfo fcinfo,
											  int argno);
extern bool gk_same_bytes(const struct varlena *a, const struct varlena *b);
extern Oid gk_argument_type(FunctionCallInfo fcinfo, int argno);
extern void *gk_fn_extra(FunctionCallInfo fcinfo, size_t size);
extern const GkValueType *gk_type_of_text_for(const GkSummary *summary);
extern Datum gk_parse_argument(FunctionCallInfo fcinfo, int argno, Oid type);

extern ArrayType *gk_map_array(ArrayType *array,
							   const GkValueType *element_type,
							   const GkValueType *result_type,
							   GkElementMapper mapper, void *arg);

/* Is the element at index, counting from 0, NULL? */
static inline bool
gk_array_element_is_null(const ArrayType *array, int index)
{
	return ARR_HASNULL(array) &&
		   !(ARR_NULLBITMAP(array)[index / 8] & 1 << index % 8);
}

/* Returns the bits of a double.  Comparing those needs no float registers. */
static inline uint64
gk_bits_of(double number)
{
	uint64 bits;

	memcpy(&bits, &number, sizeof(bits));
	return bits;
}

/* Is a weight positive and finite?  This takes one comparison. */
static inline bool
gk_weight_is_ordinary(double weight)
{
	return gk_bits_of(weight) - 1 < gk_bits_of(DBL_MAX);
}

#endif /* GK_ARGUMENTS_H */
