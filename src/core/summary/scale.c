/*
 * scale.c
 *	  Multiplying all of a summary's weights.
 */
#include "core/summary/scale.h"

#include <float.h>

/* Returns weight times factor, but never rounds a positive weight to 0. */
static double
scaled(double weight, double factor)
{
	return weight > 0 ? fmax(weight * factor, DBL_TRUE_MIN) : 0;
}

/*
 * Returns a draft in scratch memory with every weight multiplied by factor,
 * which must be positive and finite.  Equal bounds stay equal and keep their
 * order, so an exact summary stays exact.  If all bounds come out as integers,
 * the weights count as integers.  The draft points to the summary's blobs.
 */
GkSummary *
gk_scale(const GkSummary *summary, double factor)
{
	GkSummary *draft = gk_summary_shallow_copy(GK_SCRATCH, summary);
	bool is_integral = factor == floor(factor);
	bool has_integral_bounds = true;

	GK_ASSERT(factor > 0 && isfinite(factor));

	/* Below this, rounding would no longer be small beside W. */
	if (gk_total_weight(summary) * factor < DBL_MIN && !is_integral)
		gk_host_fail(GK_WEIGHT_UNDERFLOW);

	for (size_t i = 0; i < draft->count; i++)
	{
		gk_check_interrupts_at(i);
		draft->entries[i].below = scaled(summary->entries[i].below, factor);
		draft->entries[i].upto = scaled(summary->entries[i].upto, factor);
		draft->entries[i].born = 0;
		has_integral_bounds &= gk_is_integral(draft->entries[i].below) &&
							   gk_is_integral(draft->entries[i].upto);
	}
	gk_summary_set_counters(draft, summary, 0, is_integral ? 0 : 1);

	/* Another writer's gaps may have relied on the slack for rounding. */
	if (has_integral_bounds && draft->roundings > 0)
	{
		uint64_t roundings = draft->roundings;

		draft->roundings = 0;
		if (gk_summary_validate(draft) != NULL)
			draft->roundings = roundings;
	}
	return draft;
}
