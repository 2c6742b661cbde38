/*
 * query.c
 *	  Quantiles, ranks, means and errors of a summary that is not empty.
 *
 * The weight at or below a value is estimated as the middle of the gap that the
 * value falls in.  Quantiles, ranks and histograms all derive from that one
 * estimate, and so agree with each other.  There are two exceptions:
 * method.c interpolates across gaps, and a mean gives the minimum and the
 * maximum no share of theirs.
 *
 * Every phi must be from 0 to 1, and every position at most the entries' count.
 */
#include "core/query/query.h"

#include "core/bisect.h"

/* Points in a gap, as shares of the way across it. */
#define LEAST 0.0
#define MIDDLE 0.5
#define MOST 1.0

/* Every eighth key is a fence.  They then take a byte for each entry. */
#define FENCE_SPACING 8

/*
 * Returns the lifted weight at a point in the gap at a position.  It never
 * decreases as position grows, even after rounding.
 */
static double
lifted_weight(const GkSummary *summary, size_t position, double point)
{
	double lift = gk_lift(gk_total_weight(summary));

	GK_ASSERT(position <= summary->count);

	return gk_least_weight(summary, position) * (lift * (1 - point)) +
		   gk_most_weight(summary, position) * (lift * point);
}

/* Returns W, lifted. */
static double
lifted_total(const GkSummary *summary)
{
	return gk_total_weight(summary) * gk_lift(gk_total_weight(summary));
}

/*
 * Returns the index of the first entry after which the lifted weight, at a
 * point in the gap, reaches target.  Returns the last entry if there is none.
 */
static size_t
first_reaching(const GkSummary *summary, double target, double point)
{
	size_t first;

	GK_ASSERT(summary->count > 0);

	GK_BISECT(first, summary->count - 1, i,
			  lifted_weight(summary, i + 1, point) < target);
	return first;
}

/* Returns the entry for a quantile, taking each gap's weight at point. */
static const GkEntry *
quantile_entry(const GkSummary *summary, double phi, double point)
{
	double target =
		gk_quantile_target(gk_total_weight(summary), summary->roundings, phi);

	return &summary->entries[first_reaching(summary, target, point)];
}

/* The find function of a summary's CDF. */
static GkHit
find_entry(const GkCdf *cdf, double target)
{
	const GkSummary *summary = cdf->summary;
	const GkEntry *entry =
		&summary->entries[first_reaching(summary, target, MIDDLE)];

	return (GkHit){entry->value, entry->upto};
}

/*
 * Returns a summary's CDF.  This takes as long as gk_is_exact().  The CDF
 * points to the summary, and is valid only while that is.
 */
GkCdf
gk_summary_cdf(const GkSummary *summary)
{
	return (GkCdf){.find = find_entry,
				   .type = summary->type,
				   .total = gk_total_weight(summary),
				   .roundings = summary->roundings,
				   .is_exact = gk_is_exact(summary),
				   .summary = summary};
}

/*
 * Returns two values between which the exact quantile for phi lies.  Any blobs
 * are the summary's own.
 */
GkBounds
gk_quantile_bounds(const GkSummary *summary, double phi)
{
	return (GkBounds){quantile_entry(summary, phi, MOST)->value,
					  quantile_entry(summary, phi, LEAST)->value};
}

/*
 * Speeds up gk_position() on a summary that will not change.  Every few keys
 * are copied into an array in arena, which gk_summary_free() frees.  It can
 * stay in the processor's cache: without it, lookups in many summaries in turn
 * take 1.9 times as long.
 */
void
gk_add_fences(GkArena *arena, GkSummary *summary)
{
	size_t count = (summary->count - 1) / FENCE_SPACING + 1;

	if (gk_has_blobs(summary->type))
		return;
	summary->fences = gk_host_alloc(arena, count * sizeof(int64_t));
	for (size_t i = 0; i < count; i++)
		summary->fences[i] = summary->entries[i * FENCE_SPACING].value.key;
}

/* Does gk_position() through the fences, without an unpredictable branch. */
static size_t
key_position(const GkSummary *summary, int64_t key)
{
	size_t fence;
	size_t position;
	size_t end;

	GK_BISECT(fence, (summary->count - 1) / FENCE_SPACING, i,
			  summary->fences[i + 1] <= key);
	position = fence * FENCE_SPACING;
	end = (size_t) gk_min(position + FENCE_SPACING, summary->count);
	for (size_t i = position; i < end; i++)
		position += summary->entries[i].value.key <= key;
	return position;
}

/* Returns the number of entries at or below a value of the summary's type. */
size_t
gk_position(const GkSummary *summary, GkValue value)
{
	size_t position;

	if (summary->fences != NULL)
		return key_position(summary, value.key);
	GK_BISECT(position, summary->count, i,
			  gk_compare(summary->type, summary->entries[i].value, value) <= 0);
	return position;
}

/*
 * Returns the estimated weight at or below any value that has this position.  A
 * position is from 0 to the number of entries.
 */
double
gk_weight_at(const GkSummary *summary, size_t position)
{
	return lifted_weight(summary, position, MIDDLE) /
		   gk_lift(gk_total_weight(summary));
}

/* Returns the estimated rank, from 0 to 1, of any value at this position. */
double
gk_rank_at(const GkSummary *summary, size_t position)
{
	return lifted_weight(summary, position, MIDDLE) / lifted_total(summary);
}

/* Returns the bounds on the true rank of any value at this position. */
GkRankBounds
gk_rank_bounds_at(const GkSummary *summary, size_t position)
{
	double total = gk_total_weight(summary);

	return (GkRankBounds){.low = gk_least_weight(summary, position) / total,
						  .high = gk_most_weight(summary, position) / total};
}

/*
 * Returns the weight that entry i stands for, and the bounds on its rank.  The
 * bounds are shares of W, from 0 to 1, but the weight is not.
 */
GkEntryReport
gk_describe_entry(const GkSummary *summary, size_t i)
{
	return (GkEntryReport){.weight = gk_weight_at(summary, i + 1) -
									 gk_weight_at(summary, i),
						   .rank = gk_rank_bounds_at(summary, i + 1)};
}

/*
 * Like lifted_weight(), but gives the minimum and maximum no share of the gaps
 * beside them.  They are kept however little they weigh, and are often
 * outliers.
 */
static double
weight_for_mean(const GkSummary *summary, size_t position)
{
	double point = MIDDLE;

	if (summary->count > 2 && position == 1)
		point = LEAST;
	else if (summary->count > 2 && position == summary->count - 1)
		point = MOST;
	return lifted_weight(summary, position, point);
}

/*
 * Returns the first entry at which weight_for_mean() reaches phi * W, after
 * that target has been moved by the relative amount shift.
 */
static size_t
first_for_mean(const GkSummary *summary, double phi, double shift)
{
	double target = gk_target(gk_total_weight(summary), phi, shift);
	size_t i = first_reaching(summary, target, MIDDLE);

	if (i == 0 && summary->count > 2 && weight_for_mean(summary, 1) < target)
		return 1;
	if (i > 0 && weight_for_mean(summary, i) >= target)
		return i - 1;
	return i;
}

/*
 * Returns the mean over the lifted weights from from to to, for a summary whose
 * only entries are the numbers min and max.  No entry stands for the gap
 * between them, so it is left out.
 */
static double
mean_of_extremes(const GkSummary *summary, double from, double to, double min,
				 double max)
{
	double on_min = fmax(lifted_weight(summary, 1, LEAST) - from, 0);
	double on_max = fmax(to - lifted_weight(summary, 1, MOST), 0);

	if ((on_min > 0) != (on_max > 0))
		return on_min > 0 ? min : max;
	if (on_min == 0)
		return min / 2 + max / 2;
	return min * (on_min / (on_min + on_max)) +
		   max * (on_max / (on_min + on_max));
}

/*
 * Returns the mean of the quantiles from low_phi to high_phi, which must be
 * greater.  to_number is called with the summary's type, and with arg.
 */
double
gk_trimmed_mean(const GkSummary *summary, double low_phi, double high_phi,
				GkToNumber to_number, void *arg)
{
	const GkType *type = summary->type;
	const GkEntry *entries = summary->entries;

	/*
	 * Leave out an entry that reaches into the range by a mere rounding error:
	 * it may be the very outlier that was to be trimmed.
	 */
	double margin = gk_rounding_error(summary->roundings);
	size_t first = first_for_mean(summary, low_phi, margin);
	size_t last = first_for_mean(summary, high_phi, -margin);
	double from = low_phi * lifted_total(summary);
	double to = high_phi * lifted_total(summary);
	double width = to - from;
	int exponent;
	double sum = 0;

	GK_ASSERT(low_phi < high_phi);

	if (first >= last || width == 0)
		return to_number(type, entries[last].value, arg);
	if (summary->count == 2 && !gk_is_exact(summary))
		return mean_of_extremes(summary, from, to,
								to_number(type, entries[0].value, arg),
								to_number(type, entries[1].value, arg));

	/* Scale the weights to a total below 1, so the sum cannot overflow. */
	width = frexp(width, &exponent);
	for (size_t i = first; i <= last; i++)
	{
		double end = i < last ? weight_for_mean(summary, i + 1) : to;
		double value = to_number(type, entries[i].value, arg);

		gk_check_interrupts_at(i);
		sum += isfinite(value) ? value * ldexp(end - from, -exponent) : value;
		from = end;
	}
	return sum / width;
}

/* Returns the rank error that the guarantee allows at phi, as a share of W. */
double
gk_allowed_error_at(const GkSummary *summary, double phi)
{
	GkLimit limit = gk_limit(summary->tails, summary->eps, 1);

	return fmax(gk_limit_at(&limit, phi, phi), 0);
}

/* Returns the rank error of taking a gap's middle.  It is 0 only for no gap. */
static double
error_of_gap(const GkSummary *summary, double gap)
{
	if (gap == 0)
		return 0;
	return fmin(fmax(gap / gk_total_weight(summary) / 2, DBL_TRUE_MIN),
				summary->eps);
}

/* Returns the largest rank error of any answer, as a share of W. */
double
gk_error(const GkSummary *summary)
{
	return error_of_gap(summary, gk_widest_gap(summary));
}

/*
 * Returns the largest rank error that the method GK_LOWER can have at phi, as a
 * share of W.
 */
double
gk_error_at(const GkSummary *summary, double phi)
{
	const GkEntry *entry = quantile_entry(summary, phi, MIDDLE);
	size_t i = (size_t) (entry - summary->entries);
	double total = gk_total_weight(summary);

	/* Each is at most half of the gap on its side, but for rounding. */
	double too_high =
		fmin(entry->below / total - phi,
			 error_of_gap(summary, entry->below - gk_least_weight(summary, i)));
	double too_low = fmin(
		phi - entry->upto / total,
		error_of_gap(summary, gk_most_weight(summary, i + 1) - entry->upto));

	return fmin(fmax(fmax(too_high, too_low), 0),
				gk_allowed_error_at(summary, phi));
}

/*
 * Are the weights integers?  Beyond GK_INTEGRAL_LIMIT the count of roundings no
 * longer tells, so the bounds decide, which takes a pass over the entries.
 */
bool
gk_has_integral_weights(const GkSummary *summary)
{
	if (summary->roundings == 0 || gk_total_weight(summary) < GK_INTEGRAL_LIMIT)
		return summary->roundings == 0;
	for (size_t i = 0; i < summary->count; i++)
	{
		gk_check_interrupts_at(i);
		if (summary->entries[i].upto != floor(summary->entries[i].upto))
			return false;
	}
	return true;
}
