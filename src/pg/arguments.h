/*
 * arguments.h
 *	  Checking what users pass, and answering an array of questions.
 */
#ifndef GK_ARGUMENTS_H
#define GK_ARGUMENTS_H

#include "fmgr.h"
#include "utils/array.h"

#include "pg/value/type.h"

/* The most elements in an array of phis or of values. */
#define MAX_ARRAY_ELEMENTS 1000000

typedef Datum (*ElementMapper)(Datum element, void *arg);

extern double check_phi(double phi);
extern int check_array_length(ArrayType *array);
extern double check_eps(double eps);
extern double eps_argument(FunctionCallInfo fcinfo, int argno);
extern bool row_is_counted(FunctionCallInfo fcinfo);
extern struct varlena *comparable_argument(FunctionCallInfo fcinfo, int argno);
extern bool same_bytes(const struct varlena *a, const struct varlena *b);
extern Oid argument_type(FunctionCallInfo fcinfo, int argno);
extern void *call_state(FunctionCallInfo fcinfo, size_t size);
extern const ValueType *type_of_text_for(const GkSummary *summary);
extern Datum parse_argument(FunctionCallInfo fcinfo, int argno, Oid type);

extern ArrayType *map_array(ArrayType *array, const ValueType *element_type,
							Oid result_type, ElementMapper mapper, void *arg);

static inline bool
array_element_is_null(const ArrayType *array, int index)
{
	return ARR_HASNULL(array) &&
		   !(ARR_NULLBITMAP(array)[index / 8] & 1 << index % 8);
}

#endif /* GK_ARGUMENTS_H */
