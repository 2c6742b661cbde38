/*
 * cdf.c
 *	  The cumulative weight of some buckets, and quantiles and ranks from it.
 *
 * The weight up to an edge is that of the buckets that have ended, plus a part
 * of each that the edge lies inside.  The first is a plain sum, so where no
 * bucket is cut, as at either end of a hole, whole weights are exact.
 *
 * The second could be had from a running sum of densities, but a narrow, heavy
 * bucket would leave its rounding error in all that follow, and a density can
 * overflow.  Instead there is a binary tree over the edges.  A bucket's line is
 * added to the few nodes that it covers, as its heights at their two ends, and
 * one pass hands the sums down.  Nothing is ever taken out of a sum.
 *
 * Buckets are taken in sorted order, so their order of arrival changes nothing.
 */
#include "core/buckets/cdf.h"

#include "core/query/cdf.h"
#include "core/rows/row.h"

/* In a row's weight, a bucket's, one that was sent, and a sum of those. */
#define ROUNDINGS ((uint64_t) 4 * GK_SUM_ROUNDINGS)

/* A bucket, by the numbers of its edges. */
typedef struct Span
{
	uint32_t first;
	uint32_t last;
	double weight;
} Span;

/* A straight line, by its heights at two edges. */
typedef struct Line
{
	double start;
	double end;
} Line;

/* How much of the way from low to high x is.  All are finite. */
static double
share_at(double low, double high, double x)
{
	if (isinf(high - low))
		return (x / 2 - low / 2) / (high / 2 - low / 2);
	return (x - low) / (high - low);
}

/* The reverse.  It never decreases as share grows. */
static double
point_at(double low, double high, double share)
{
	if (share >= 1)
		return high;
	if (isinf(high - low))
		return fmin(2 * point_at(low / 2, high / 2, share), high);
	return fmin(low + share * (high - low), high);
}

/* An open bucket is a point at its infinite end. */
static double
edge_of(const GkBucket *bucket, bool high)
{
	if (isinf(bucket->low) || isinf(bucket->high))
		return isinf(bucket->low) ? bucket->low : bucket->high;
	return high ? bucket->high : bucket->low;
}

/*
 * The buckets by one edge, and then in any order given.  Each is a row with its
 * index for a weight, in scratch memory.
 */
static GkRow *
sort_buckets(const GkBucketTable *table, bool by_high, const GkRow *order)
{
	static const GkType doubles = {.code = GK_FLOAT64};
	GkRow *rows = gk_host_alloc(GK_SCRATCH, table->count * sizeof(GkRow));
	GkRow *sorted;

	for (size_t i = 0; i < table->count; i++)
	{
		size_t index = order ? (size_t) order[i].weight : i;

		gk_check_interrupts_at(i);
		rows[i] = (GkRow){
			.key = gk_double_to_key(edge_of(&table->buckets[index], by_high)),
			.weight = (double) index};
	}
	sorted = gk_sort_rows(&doubles, rows, table->count);
	gk_host_free(rows);
	return sorted;
}

/* Makes the distinct edges, and sets each bucket's span. */
static void
find_edges(GkBucketCdf *cdf, const GkRow *lows, const GkRow *highs,
		   size_t count, Span *spans)
{
	/* No bucket ends before it starts, so the lows run out first. */
	for (size_t i = 0, j = 0; j < count;)
	{
		bool is_low = i < count && lows[i].key <= highs[j].key;
		const GkRow *row = is_low ? &lows[i++] : &highs[j++];
		Span *span = &spans[(size_t) row->weight];
		double x = gk_key_to_double(row->key);

		gk_check_interrupts_at(i + j);
		if (cdf->count == 0 || cdf->edges[cdf->count - 1].x != x)
			cdf->edges[cdf->count++] = (GkEdge){.x = x};
		*(is_low ? &span->first : &span->last) = (uint32_t) cdf->count - 1;
	}
}

static double
height_of(const GkEdge *edges, Span span, size_t edge)
{
	return span.weight *
		   share_at(edges[span.first].x, edges[span.last].x, edges[edge].x);
}

/*
 * A node stands for the edges strictly between low and high, and is kept at the
 * index of the middle one.  An edge's own part is gathered in its below.
 */
static void
add_span(GkEdge *edges, Line *nodes, size_t low, size_t high, Span span)
{
	size_t middle = low + (high - low) / 2;

	if (middle == low)
		return;
	if (span.first <= low && high <= span.last)
	{
		nodes[middle].start += height_of(edges, span, low);
		nodes[middle].end += height_of(edges, span, high);
		return;
	}
	if (span.first < middle && middle < span.last)
		edges[middle].below += height_of(edges, span, middle);
	if (span.first < middle)
		add_span(edges, nodes, low, middle, span);
	if (middle < span.last)
		add_span(edges, nodes, middle, high, span);
}

static void
hand_down(GkEdge *edges, const Line *nodes, size_t low, size_t high, Line line)
{
	size_t middle = low + (high - low) / 2;
	double height = 0;

	if (middle == low)
		return;
	gk_check_interrupts_at(middle);
	line =
		(Line){line.start + nodes[middle].start, line.end + nodes[middle].end};

	/* Without any line, the ends may be infinite. */
	if (line.end > 0)
		height =
			point_at(line.start, line.end,
					 share_at(edges[low].x, edges[high].x, edges[middle].x));
	edges[middle].below += height;
	hand_down(edges, nodes, low, middle, (Line){line.start, height});
	hand_down(edges, nodes, middle, high, (Line){height, line.end});
}

/* Sets each edge's below to the parts of the buckets that it lies inside. */
static void
cut_buckets(const GkBucketCdf *cdf, const Span *spans, const GkRow *order,
			size_t count)
{
	Line *nodes = gk_alloc_zeros(GK_SCRATCH, cdf->count * sizeof(Line));

	for (size_t i = 0; i < count; i++)
	{
		Span span = spans[(size_t) order[i].weight];

		gk_check_interrupts_at(i);
		if (span.last - span.first > 1)
			add_span(cdf->edges, nodes, 0, cdf->count - 1, span);
	}
	hand_down(cdf->edges, nodes, 0, cdf->count - 1, (Line){0, 0});
	gk_host_free(nodes);
}

/* Adds the buckets that have ended, given in order of high and then of low. */
static void
add_ended(const GkBucketCdf *cdf, const Span *spans, const GkRow *order,
		  size_t count)
{
	double lifted_total = cdf->total * gk_lift(cdf->total);
	GkSum ended = {0, 0};
	double height = 0;

	for (size_t i = 0, next = 0; i < cdf->count; i++)
	{
		GkEdge *edge = &cdf->edges[i];
		double cut = edge->below;

		/* First those that come up to the edge, and then any point on it. */
		gk_check_interrupts_at(i);
		for (int points = 0; points <= 1; points++)
		{
			for (; next < count; next++)
			{
				Span span = spans[(size_t) order[next].weight];

				if (span.last != i || (span.first == i && !points))
					break;
				gk_sum_add(&ended, span.weight);
			}
			height =
				fmin(fmax(height, gk_sum_total(ended) + cut), lifted_total);
			*(points ? &edge->upto : &edge->below) = height;
		}
	}
	cdf->edges[cdf->count - 1].upto = lifted_total;
}

/* Sets all but the edges, and each span's weight. */
static void
weigh_buckets(GkBucketCdf *cdf, const GkBucketTable *table, const GkRow *order,
			  Span *spans)
{
	GkSum total = {0, 0};

	cdf->min = INFINITY;
	cdf->max = -INFINITY;
	for (size_t i = 0; i < table->count; i++)
	{
		const GkBucket *bucket = &table->buckets[(size_t) order[i].weight];

		gk_check_interrupts_at(i);
		gk_sum_add(&total, gk_sum_total(bucket->weight));
		cdf->min =
			fmin(cdf->min, isinf(bucket->low) ? bucket->high : bucket->low);
		cdf->max =
			fmax(cdf->max, isinf(bucket->high) ? bucket->low : bucket->high);
	}
	cdf->total = gk_sum_total(total);
	if (!isfinite(cdf->total))
		gk_host_fail(GK_WEIGHT_OVERFLOW);
	if (table->has_fractions || cdf->total >= GK_INTEGRAL_LIMIT)
		cdf->roundings = ROUNDINGS;

	for (size_t i = 0; i < table->count; i++)
		spans[i].weight =
			gk_sum_total(table->buckets[i].weight) * gk_lift(cdf->total);
}

/* In scratch memory.  There must be buckets. */
GkBucketCdf
gk_bucket_cdf(const GkBucketTable *table)
{
	size_t count = table->count;
	GkRow *lows = sort_buckets(table, false, NULL);
	GkRow *highs = sort_buckets(table, true, lows);
	Span *spans = gk_host_alloc(GK_SCRATCH, count * sizeof(Span));
	GkBucketCdf cdf = {
		.edges = gk_host_alloc(GK_SCRATCH, 2 * count * sizeof(GkEdge))};

	weigh_buckets(&cdf, table, highs, spans);
	find_edges(&cdf, lows, highs, count, spans);
	gk_host_free(lows);
	cut_buckets(&cdf, spans, highs, count);
	add_ended(&cdf, spans, highs, count);
	gk_host_free(spans);
	gk_host_free(highs);
	return cdf;
}

/* The least x at which the weight reaches phi * W, within the finite edges. */
double
gk_bucket_cdf_quantile(const GkBucketCdf *cdf, double phi)
{
	double leeway = cdf->roundings > 0 ? gk_rounding_error(cdf->roundings) : 0;
	double target = gk_target(cdf->total, phi, 0);
	const GkEdge *edge = cdf->edges;
	double x;

	if (phi == 0)
		return cdf->min;
	for (size_t span = cdf->count; span > 1; span -= span / 2)
		edge += edge[span / 2 - 1].upto < target * (1 - leeway) ? span / 2 : 0;

	/* A weight within rounding error of an edge's is that edge's. */
	x = edge->x;
	if (edge > cdf->edges && target * (1 + leeway) < edge->below &&
		isfinite(edge[-1].x) && isfinite(x))
		x = point_at(edge[-1].x, x,
					 share_at(edge[-1].upto, edge->below, target));
	return fmin(fmax(x, cdf->min), cdf->max);
}

/* The share of W at or below a value.  NaN is above all others. */
double
gk_bucket_cdf_rank(const GkBucketCdf *cdf, double value)
{
	const GkEdge *last = &cdf->edges[cdf->count - 1];
	const GkEdge *edge = cdf->edges;

	if (value < edge->x)
		return 0;
	if (!(value < last->x))
		return 1;
	for (size_t span = cdf->count; span > 1; span -= span / 2)
		edge += edge[span / 2].x <= value ? span / 2 : 0;

	if (isinf(edge->x) || isinf(edge[1].x))
		return edge->upto / last->upto;
	return point_at(edge->upto, edge[1].below,
					share_at(edge->x, edge[1].x, value)) /
		   last->upto;
}
