/*
 * blend.h
 *	  Answers that lie between two values.
 */
#ifndef GK_BLEND_H
#define GK_BLEND_H

#include "core/read/reading.h"
#include "pg/value/type.h"

static inline bool
can_blend(const ValueType *type)
{
	GkTypeCode code = type->core.code;

	return code == GK_FLOAT64 || code == GK_NUMERIC || code == GK_INTERVAL;
}

extern bool is_finite(const ValueType *type, Datum datum);
extern Datum answer_to_datum(const GkAnswer *answer, const GkType *from,
							 const ValueType *to);

#endif /* GK_BLEND_H */
