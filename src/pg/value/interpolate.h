/*
 * interpolate.h
 *	  Computing a quantile that lies between two values.
 */
#ifndef GK_VALUE_INTERPOLATE_H
#define GK_VALUE_INTERPOLATE_H

#include "core/query/method.h"
#include "pg/value/cast.h"

/* Can this type represent a quantile that lies between two values? */
static inline bool
gk_can_interpolate(const GkValueType *type)
{
	GkTypeCode code = type->core.code;

	return code == GK_FLOAT64 || code == GK_NUMERIC || code == GK_INTERVAL ||
		   gk_is_timestamp(type);
}

extern bool gk_is_finite(const GkValueType *type, Datum datum);
extern Datum gk_answer_to_datum(const GkAnswer *answer, const GkType *from,
								const GkValueType *to);

#endif /* GK_VALUE_INTERPOLATE_H */
