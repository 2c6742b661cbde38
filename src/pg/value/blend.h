/*
 * blend.h
 *	  Answers that lie between two values.
 */
#ifndef GK_BLEND_H
#define GK_BLEND_H

#include "core/read/reading.h"
#include "pg/value/cast.h"

static inline bool
gk_can_blend(const GkValueType *type)
{
	GkTypeCode code = type->core.code;

	return code == GK_FLOAT64 || code == GK_NUMERIC || code == GK_INTERVAL ||
		   gk_is_timestamp(type);
}

extern bool gk_is_finite(const GkValueType *type, Datum datum);
extern Datum gk_answer_to_datum(const GkAnswer *answer, const GkType *from,
								const GkValueType *to);

#endif /* GK_BLEND_H */
