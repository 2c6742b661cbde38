/*
 * cdf.c
 *	  The cumulative weight of some buckets, and quantiles and ranks from it.
 *
 * The weight up to an edge is that of the buckets that have ended, plus a part
 * of each bucket that the edge cuts.  The first is a plain sum.  So where no
 * bucket is cut, as at either end of a hole, integral weights give exact
 * results.
 *
 * The second could come from a running sum of densities.  But a narrow, heavy
 * bucket would leave its rounding error in all that follow, and a density can
 * overflow.  Instead there is a segment tree over the edges.  A bucket's weight
 * rises along a straight line, which is added to the few nodes that the bucket
 * covers.  One pass then hands the sums down to the edges.  Nothing is ever
 * subtracted.
 *
 * Buckets are taken in sorted order, so their order of arrival changes nothing.
 */
#include "core/buckets/cdf.h"

#include "core/bisect.h"
#include "core/query/cdf.h"
#include "core/rows/row.h"

/*
 * A weight passes through at most four sums: a row's own, a worker's for the
 * bucket, the leader's for the bucket, and the sum over the buckets.
 */
#define ROUNDINGS ((uint64_t) 4 * GK_SUM_ROUNDINGS)

/* A bucket, by the indexes of its two edges. */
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

/* Returns how far x is on the way from low to high, from 0 to 1. */
static double
share_at(double low, double high, double x)
{
	if (isinf(high - low))
		return (x / 2 - low / 2) / (high / 2 - low / 2);
	return (x - low) / (high - low);
}

/*
 * Returns the point at a share of the way from low to high.  It is monotonic.
 */
static double
point_at(double low, double high, double share)
{
	if (share >= 1)
		return high;
	if (isinf(high - low))
		return fmin(2 * point_at(low / 2, high / 2, share), high);
	return fmin(low + share * (high - low), high);
}

/*
 * Returns a bucket's low or high edge.  An open bucket is a point at infinity.
 */
static double
edge_of(const GkBucket *bucket, bool high)
{
	if (isinf(bucket->low) || isinf(bucket->high))
		return isinf(bucket->low) ? bucket->low : bucket->high;
	return high ? bucket->high : bucket->low;
}

/*
 * Sorts the buckets by their low or high edges, and ties as in order, which may
 * be NULL. Returns a GkRow for each in scratch memory, whose key is the edge
 * and whose weight is the bucket's index.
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

/* Fills in the CDF's distinct edges, and sets each bucket's span. */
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

/* Returns the part of a bucket's weight that lies below an edge. */
static double
height_of(const GkEdge *edges, Span span, size_t edge)
{
	return span.weight *
		   share_at(edges[span.first].x, edges[span.last].x, edges[edge].x);
}

/*
 * Adds a bucket to the subtree for the edges strictly between low and high.  A
 * node is kept at the index of its middle edge.  If the bucket cuts that edge
 * without covering the node, its part goes straight into the edge's below.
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

/*
 * Adds to each edge between low and high the height of the lines that cover it.
 * line is the sum of the lines from the nodes above.
 */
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

/* Sets each edge's below to its parts of the buckets that it cuts. */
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

/*
 * Adds to each edge the weight of the buckets that have ended there, and sets
 * its upto.  order is by high edge, and then by low edge.
 */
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

/*
 * Sets the CDF's total, roundings, min and max, and each span's lifted weight.
 */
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

/*
 * Returns the CDF of a table that is not empty, in scratch memory.  It does not
 * depend on the table afterwards.
 */
GkBucketCdf
gk_bucket_cdf(const GkBucketTable *table)
{
	size_t count = table->count;
	GkRow *lows = sort_buckets(table, false, NULL);
	GkRow *highs = sort_buckets(table, true, lows);
	Span *spans = gk_host_alloc(GK_SCRATCH, count * sizeof(Span));
	GkBucketCdf cdf = {
		.edges = gk_host_alloc(GK_SCRATCH, 2 * count * sizeof(GkEdge))};

	GK_ASSERT(count > 0);

	weigh_buckets(&cdf, table, highs, spans);
	find_edges(&cdf, lows, highs, count, spans);
	gk_host_free(lows);
	cut_buckets(&cdf, spans, highs, count);
	add_ended(&cdf, spans, highs, count);
	gk_host_free(spans);
	gk_host_free(highs);
	return cdf;
}

/*
 * Returns the least x whose weight reaches phi * W, clamped to finite edges.
 * phi must be from 0 to 1.
 */
double
gk_bucket_cdf_quantile(const GkBucketCdf *cdf, double phi)
{
	double leeway = cdf->roundings > 0 ? gk_rounding_error(cdf->roundings) : 0;
	double target = gk_target(cdf->total, phi, 0);
	const GkEdge *edge;
	size_t first;
	double x;

	GK_ASSERT(phi >= 0 && phi <= 1);

	if (phi == 0)
		return cdf->min;
	GK_BISECT(first, cdf->count - 1, i,
			  cdf->edges[i].upto < target * (1 - leeway));
	edge = &cdf->edges[first];

	/* A weight within rounding error of an edge's is that edge's. */
	x = edge->x;
	if (edge > cdf->edges && target * (1 + leeway) < edge->below &&
		isfinite(edge[-1].x) && isfinite(x))
		x = point_at(edge[-1].x, x,
					 share_at(edge[-1].upto, edge->below, target));
	return fmin(fmax(x, cdf->min), cdf->max);
}

/*
 * Returns the share of W at or below a value.  NaN is above all other values.
 */
double
gk_bucket_cdf_rank(const GkBucketCdf *cdf, double value)
{
	const GkEdge *last = &cdf->edges[cdf->count - 1];
	const GkEdge *edge;
	size_t position;

	if (!(value < last->x))
		return 1;
	GK_BISECT(position, cdf->count, i, cdf->edges[i].x <= value);
	if (position == 0)
		return 0;
	edge = &cdf->edges[position - 1];

	if (isinf(edge->x) || isinf(edge[1].x))
		return edge->upto / last->upto;
	return point_at(edge->upto, edge[1].below,
					share_at(edge->x, edge[1].x, value)) /
		   last->upto;
}
