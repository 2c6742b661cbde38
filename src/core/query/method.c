/*
 * method.c
 *	  The quantile methods: lower, upper, mid, cont and hazen.
 *
 * On exact weights, each method follows its definition in method.h.
 *
 * On a summary with gaps, mid and cont interpolate across the gaps.  Each entry
 * has a "plateau": the range of weight that is certainly on its value, or if
 * there is none, the middle of its two bounds.  That is known far better than
 * anything inside a gap.  A straight line joins each plateau to the next.
 *
 * But a value inside a gap may have any rank that the gap covers.  So the line
 * is used only where both ends of the gap are within the allowed error, which
 * is a range around the gap's middle.  On either side of that range the nearer
 * entry is the answer, so answers still never decrease.
 *
 * Hazen needs none of that.  It puts each entry at the middle of its two
 * bounds, with or without gaps, and has a wider error; see docs/guarantee.md.
 */
#include "core/query/method.h"

#include "core/bisect.h"
#include "core/query/query.h"

/* Returns an answer that is one input value. */
static GkAnswer
just(GkValue value)
{
	return (GkAnswer){.low = value, .high = value};
}

/* Returns an answer that is the mean of two input values. */
static GkAnswer
mean_of(GkValue low, GkValue high)
{
	return (GkAnswer){
		.low = low, .high = high, .interpolation = GK_MEAN, .fraction = 0.5};
}

/* Returns phi * W, moved by the possible rounding error to a side: -1 or 1. */
static double
tie_target(const GkCdf *cdf, double phi, int side)
{
	return gk_target(cdf->total, phi, side * gk_rounding_error(cdf->roundings));
}

/* Returns the quantile by the method GK_LOWER. */
static GkAnswer
quantile_lower(const GkCdf *cdf, double phi)
{
	double target = gk_quantile_target(cdf->total, cdf->roundings, phi);

	return just(cdf->find(cdf, target).value);
}

/* Returns the quantile by the method GK_UPPER. */
static GkAnswer
quantile_upper(const GkCdf *cdf, double phi)
{
	return just(cdf->find(cdf, tie_target(cdf, phi, 1)).value);
}

/* Returns the quantile by the method GK_MID, without interpolating in gaps. */
static GkAnswer
quantile_mid(const GkCdf *cdf, double phi)
{
	GkHit low = cdf->find(cdf, tie_target(cdf, phi, -1));

	if (phi == 1 || low.upto * gk_lift(cdf->total) >= tie_target(cdf, phi, 1))
		return just(low.value);
	return mean_of(low.value, quantile_upper(cdf, phi).low);
}

/* Returns the quantile by the method GK_CONT, without interpolating in gaps. */
static GkAnswer
quantile_cont(const GkCdf *cdf, double phi)
{
	double lift = gk_lift(cdf->total);
	double place = phi * (cdf->total - 1);
	double row = floor(place);
	GkHit low = cdf->find(cdf, phi == 1 ? INFINITY : (row + 1) * lift);
	GkHit high = low;

	if (phi == 1 || place == row)
		return just(low.value);
	if (low.upto < row + 2)
		high = cdf->find(cdf, (row + 2) * lift);
	return (GkAnswer){.low = low.value,
					  .high = high.value,
					  .interpolation =
						  cdf->is_exact ? GK_BETWEEN_ROWS : GK_ESTIMATE,
					  .fraction = place - row,
					  .phi = phi,
					  .length = cdf->total - 1,
					  .low_place = row,
					  .high_place = row + 1};
}

/* A range of lifted weight. */
typedef struct WeightRange
{
	double start;
	double end;
} WeightRange;

/*
 * Returns the plateau of entry i.  unit is 1 for GK_CONT, which puts a row at
 * the start of its unit of weight, and otherwise 0.
 */
static WeightRange
plateau_of(const GkSummary *summary, size_t i, double unit)
{
	double lift = gk_lift(gk_total_weight(summary));
	double below = summary->entries[i].below * lift;
	double upto = (summary->entries[i].upto - unit) * lift;
	double middle = below / 2 + upto / 2;

	/* In this form it needs no branch, which a search would mispredict. */
	return (WeightRange){.start = below < middle ? below : middle,
						 .end = upto > middle ? upto : middle};
}

/*
 * Returns the last entry whose plateau starts below target, or else the first.
 */
static size_t
last_plateau_before(const GkSummary *summary, double target, double unit)
{
	size_t last;

	GK_BISECT(last, summary->count - 1, i,
			  plateau_of(summary, i + 1, unit).start < target);
	return last;
}

/*
 * Returns an interpolated quantile of a summary.  unit is as for plateau_of().
 */
static GkAnswer
quantile_across_gaps(const GkSummary *summary, double phi, double unit)
{
	double total = gk_total_weight(summary);
	double lift = gk_lift(total);
	double weight = gk_target(total, phi, 0);
	double target = gk_target(total - unit, phi, 0);
	double tie = unit > 0 ? 0 : gk_rounding_error(summary->roundings);
	size_t i = last_plateau_before(summary, target * (1 - tie), unit);
	const GkEntry *low = &summary->entries[i];
	const GkEntry *high = low + 1;
	WeightRange line;
	WeightRange gap;
	double reach;
	GkAnswer answer;

	if (phi == 0 || i == summary->count - 1)
		return just(low->value);
	line = (WeightRange){plateau_of(summary, i, unit).end,
						 plateau_of(summary, i + 1, unit).start};
	gap = (WeightRange){low->upto * lift, high->below * lift};

	if (unit == 0 && gap.start == gap.end && gap.end <= target * (1 + tie))
		return mean_of(low->value, high->value);
	if (target <= line.start || target >= line.end)
		return just(target <= line.start ? low->value : high->value);

	answer =
		(GkAnswer){.low = low->value,
				   .high = high->value,
				   .interpolation = GK_ESTIMATE,
				   .fraction = (target - line.start) / (line.end - line.start),
				   .high_is_nearer = weight - gap.start > gap.end - weight};
	reach = gk_allowed_error_at(summary, phi) * (total * lift) + unit * lift;
	if (weight - gap.start <= reach && gap.end - weight <= reach)
		return answer;
	return just(answer.high_is_nearer ? high->value : low->value);
}

/* Returns the middle of the two bounds of entry i, times lift. */
static double
middle_of(const GkSummary *summary, size_t i, double lift)
{
	const GkEntry *entry = &summary->entries[i];

	return gk_mean(entry->below * lift, entry->upto * lift);
}

/*
 * Returns the quantile by the method GK_HAZEN.  A middle that is within
 * rounding error of phi * W is taken to be at it, or the answer could be an
 * infinity next to that entry.
 */
static GkAnswer
quantile_hazen(const GkCdf *cdf, double phi)
{
	const GkSummary *summary = cdf->summary;
	double lift = gk_lift(cdf->total);
	double target = gk_target(cdf->total, phi, 0);
	double most = tie_target(cdf, phi, 1);
	size_t low;
	double start;
	double fraction;

	if (phi == 0)
		return just(summary->entries[0].value);

	/* Find the last entry whose middle has been reached, or else the first. */
	GK_BISECT(low, summary->count - 1, i,
			  middle_of(summary, i + 1, lift) <= most);
	start = middle_of(summary, low, lift);
	if (low == summary->count - 1 || start >= tie_target(cdf, phi, -1))
		return just(summary->entries[low].value);

	fraction = (target - start) / (middle_of(summary, low + 1, lift) - start);
	return (GkAnswer){.low = summary->entries[low].value,
					  .high = summary->entries[low + 1].value,
					  .interpolation =
						  cdf->is_exact ? GK_BETWEEN_MIDDLES : GK_ESTIMATE,
					  .fraction = fraction,
					  .high_is_nearer = fraction > 0.5,
					  .phi = phi,
					  .length = cdf->total,
					  .low_place = middle_of(summary, low, 1),
					  .high_place = middle_of(summary, low + 1, 1)};
}

/*
 * Returns the quantile for a phi from 0 to 1 by a method, as one or two values
 * of the CDF.  GK_CONT needs integer weights, and GK_HAZEN needs the CDF of a
 * summary.  Any blobs in the answer are valid for as long as the CDF.
 */
GkAnswer
gk_find_quantile(const GkCdf *cdf, GkMethod method, double phi)
{
	bool has_gaps = cdf->summary != NULL && !cdf->is_exact;

	GK_ASSERT(phi >= 0 && phi <= 1);
	GK_ASSERT(method != GK_HAZEN || cdf->summary != NULL);

	switch (method)
	{
		case GK_LOWER:
			return quantile_lower(cdf, phi);
		case GK_UPPER:
			return quantile_upper(cdf, phi);
		case GK_MID:
			return has_gaps ? quantile_across_gaps(cdf->summary, phi, 0)
							: quantile_mid(cdf, phi);
		case GK_CONT:
			return has_gaps ? quantile_across_gaps(cdf->summary, phi, 1)
							: quantile_cont(cdf, phi);
		case GK_HAZEN:
			break;
	}
	return quantile_hazen(cdf, phi);
}
