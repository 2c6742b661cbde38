/*
 * distance.c
 *	  The median absolute deviation, and the Kolmogorov-Smirnov distance.
 *
 * Each is computed from differences of two estimated ranks, and so has the
 * error of both.
 */
#include "core/query/distance.h"

#include "core/query/query.h"

/*
 * Returns the median, by the method GK_MID, of the distances from a centre.
 * centre is the position of that value among the entries.  The entries are
 * taken in from both sides, nearest first, until they have half the weight.
 */
double
gk_median_distance(const GkSummary *summary, size_t centre, GkDistance distance,
				   void *arg)
{
	const GkEntry *entries = summary->entries;
	double tie = 2 * gk_rounding_error(summary->roundings);
	size_t left = centre; /* the entries from left to right - 1 are in */
	size_t right = centre;
	double low = -1; /* the distance at which half the weight is reached */
	double high;
	double share;

	do
	{
		double to_left = left > 0 ? distance(entries[left - 1].value, arg) : 0;
		double to_right =
			right < summary->count ? distance(entries[right].value, arg) : 0;
		bool go_right =
			left == 0 || (right < summary->count && to_right < to_left);

		gk_host_check_interrupts();
		high = go_right ? to_right : to_left;
		right += go_right;
		left -= !go_right;
		share = gk_rank_at(summary, right) - gk_rank_at(summary, left);
		if (low < 0 && share >= 0.5 - tie)
			low = high;
	} while (share <= 0.5 + tie);

	return gk_mean(low, high);
}

/*
 * Returns the position in a after entry i, and after any that follow it and
 * also equal value, which is of b's type.
 */
static size_t
pass_equals(const GkSummary *a, size_t i, const GkSummary *b, GkValue value,
			GkCompareAcross compare, void *arg)
{
	do
		gk_check_interrupts_at(++i);
	while (i < a->count && a->type != b->type &&
		   compare(a->type, a->entries[i].value, b->type, value, arg) == 0);
	return i;
}

/*
 * Returns the largest difference between the ranks in a and in b of any value.
 * Neither summary may be empty, and compare must accept their two types.  It is
 * called with arg.
 */
double
gk_ks_distance(const GkSummary *a, const GkSummary *b, GkCompareAcross compare,
			   void *arg)
{
	double largest = 0;
	size_t i = 0;
	size_t j = 0;

	/* Once either has reached a rank of 1, the difference can only shrink. */
	for (size_t visited = 0; i < a->count && j < b->count; visited++)
	{
		GkValue in_a = a->entries[i].value;
		GkValue in_b = b->entries[j].value;
		int order = compare(a->type, in_a, b->type, in_b, arg);

		gk_check_interrupts_at(visited);
		if (order < 0)
			i++;
		else if (order > 0)
			j++;
		else
		{
			i = pass_equals(a, i, b, in_b, compare, arg);
			j = pass_equals(b, j, a, in_a, compare, arg);
		}
		largest = fmax(largest, fabs(gk_rank_at(a, i) - gk_rank_at(b, j)));
	}
	return largest;
}
