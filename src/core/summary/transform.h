/*
 * transform.h
 *	  Changing all of a summary's values, or all of its weights.
 */
#ifndef GK_TRANSFORM_H
#define GK_TRANSFORM_H

#include "core/summary/summary.h"

extern void gk_cast_to_common_type(const GkSummary **a, const GkSummary **b);
extern GkSummary *gk_scale(const GkSummary *summary, double factor);

#endif /* GK_TRANSFORM_H */
