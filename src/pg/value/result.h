/*
 * result.h
 *	  Returning values in the type that a call asks for, which may be a domain.
 */
#ifndef GK_RESULT_H
#define GK_RESULT_H

#include "access/tupdesc.h"

#include "pg/value/type.h"

/*
 * The type of a function's result.  Setting up a domain's checks is slow, so
 * this is kept in fn_extra.
 */
typedef struct GkResultType
{
	Oid oid;
	const GkValueType *base; /* NULL unless storable */
	int argno;				 /* of the argument that can give the type */
	bool is_given;			 /* does the call have that argument? */

	/* The rest is for a domain. */
	int32 typmod;
	FmgrInfo apply_typmod; /* valid if typmod is not -1 */
	void *constraints;
	MemoryContext context;
} GkResultType;

extern void gk_result_type_init(GkResultType *type, FunctionCallInfo fcinfo,
								int argno);
extern void gk_check_result_type(const GkResultType *type, const GkType *values,
								 bool interpolates);
extern Datum gk_make_result(GkResultType *type, Datum datum);
extern void gk_check_null_result(GkResultType *type);
extern Datum gk_bounds_row(FunctionCallInfo fcinfo, TupleDesc *columns,
						   Datum low, Datum high);

#endif /* GK_RESULT_H */
