/*
 * interpolate.h
 *	  Computing a quantile that lies between two values.
 */
#ifndef GK_VALUE_INTERPOLATE_H
#define GK_VALUE_INTERPOLATE_H

#include "core/query/method.h"
#include "pg/value/cast.h"

/* What gk_quantile_at() needs besides phi. */
typedef struct GkQuantileSource
{
	GkMethod method;
	const GkValueType *result; /* as for gk_answer_to_datum() */
	GkCdf cdf;
} GkQuantileSource;

/* Can this type represent a quantile that lies between two values? */
static inline bool
gk_can_interpolate(const GkValueType *type)
{
	return type->core.code != GK_UNSTORABLE &&
		   type->interpolates_as == type->core.code;
}

extern bool gk_is_finite(const GkValueType *type, Datum datum);
extern Datum gk_answer_to_datum(const GkAnswer *answer, const GkType *from,
								const GkValueType *to);
extern Datum gk_quantile_at(Datum phi, void *source);
extern int gk_suggest_hazen(const char *summary, const GkValueType *type);

#endif /* GK_VALUE_INTERPOLATE_H */
