/*
 * scale.h
 *	  Multiplying all of a summary's weights.
 */
#ifndef GK_SCALE_H
#define GK_SCALE_H

#include "core/summary/summary.h"

extern GkSummary *gk_scale(const GkSummary *summary, double factor);

#endif /* GK_SCALE_H */
