/*
 * frame.c
 *	  The rows of a window's frame, ready for a quantile after each change.
 *
 * A sliding frame is a tree that owns copies of its rows' blobs.
 *
 * A running frame is a stream, with a tree as an index on it.  The tree has the
 * stream's pending rows, and also the summary's entries, as if they were rows
 * of their estimated weights.  Adding rows that are known exactly adds no error
 * to that estimate.  After a flush the tree is built again, which a batch of
 * rows pays for, as it does for the flush.
 *
 * An exact quantile keeps its exact rows, which can spill, for as long as
 * results are rarely wanted.  Then its rows are copied to a stream.
 */
#include "core/window/frame.h"

#include "core/query/query.h"

/* The value of summarized while the tree is not valid.  No summary has it. */
#define UNBUILT UINT64_MAX

/*
 * Initializes an empty frame.  Blobs are allocated in blob_arena, and are freed
 * in the order of their allocation.
 */
void
gk_sliding_init(GkSlidingFrame *frame, GkArena *arena, GkArena *blob_arena,
				const GkType *type)
{
	gk_tree_init(&frame->tree, arena, type);
	frame->blob_arena = blob_arena;
}

/* Adds a row with a positive, finite weight to the frame, copying any blob. */
void
gk_sliding_add(GkSlidingFrame *frame, GkValue value, double weight)
{
	GK_ASSERT(weight > 0);

	gk_tree_insert(&frame->tree, gk_copy_value(frame->blob_arena, value),
				   weight);
}

/* Removes the oldest row with this value.  Returns false if there is none. */
bool
gk_sliding_remove(GkSlidingFrame *frame, GkValue value)
{
	if (!gk_tree_delete(&frame->tree, &value))
		return false;
	if (value.blob != NULL)
		gk_host_free((void *) value.blob);
	return true;
}

/*
 * Initializes a frame, given the spool of its exact rows or of its stream.  The
 * frame's index goes into that spool's arena.
 */
void
gk_running_init(GkRunningFrame *frame, const GkSpool *rows)
{
	gk_tree_init(&frame->tree, rows->arena, rows->type);
	frame->seen = 0;
	frame->summarized = UNBUILT;
}

/*
 * Empties the tree, and then inserts the entries of summary, unless it is NULL.
 */
static void
load_summary(GkRunningFrame *frame, const GkSummary *summary)
{
	double before = 0;

	frame->summarized = UNBUILT;
	gk_tree_clear(&frame->tree);
	for (size_t i = 0; summary != NULL && i < summary->count; i++)
	{
		double upto = gk_weight_at(summary, i + 1);

		gk_check_interrupts_at(i);
		gk_tree_insert(&frame->tree, summary->entries[i].value, upto - before);
		before = upto;
	}
	frame->indexed = (GkMark){0};
}

/* Inserts rows into a tree.  This is a GkVisitRows. */
static void
add_to_tree(void *arg, const GkRow *rows, size_t count)
{
	GkTree *tree = arg;
	bool has_blobs = gk_has_blobs(tree->type);

	for (size_t i = 0; i < count; i++)
		gk_tree_insert(tree, gk_row_value(&rows[i], has_blobs),
					   gk_row_weight(&rows[i], has_blobs));
}

/* Brings the tree up to date with the stream, and returns the tree's CDF. */
static GkCdf
indexed_cdf(GkRunningFrame *frame, const GkStream *stream)
{
	const GkSummary *summary = gk_stream_flushed_summary(stream);
	uint64_t summarized = summary ? summary->rows : 0;
	GkCdf cdf;

	GK_ASSERT(stream->pending.spill == NULL);

	if (frame->summarized != summarized)
		load_summary(frame, summary);

	/* An error would leave some of the new rows in the tree. */
	frame->summarized = UNBUILT;
	gk_spool_scan_since(&stream->pending, &frame->indexed, add_to_tree,
						&frame->tree);
	frame->summarized = summarized;

	cdf = gk_tree_cdf(&frame->tree);
	cdf.is_exact = stream->phase != GK_LOSSY;
	if (summary != NULL && summary->roundings > 0)
		cdf.roundings += summary->roundings + 1;
	cdf.roundings += stream->roundings;
	return cdf;
}

/*
 * Notes that a result is wanted now that there are rows rows.  Returns whether
 * the rows since the last result are few beside the held rows and entries.
 *
 * If they are not, an index does not pay, and starting afresh costs only five
 * times the new rows.  The same goes for the first result.  If deduplicating
 * has reduced the rows, the advance wraps around and looks huge.
 */
static bool
is_short_advance(GkRunningFrame *frame, uint64_t rows, uint64_t held)
{
	uint64_t advance = rows - frame->seen;

	frame->seen = rows;
	return advance <= held / 4;
}

/*
 * Call this before each result of exact rows.  If results are wanted so often
 * that they need an index, it copies the rows to an empty stream and returns
 * true.
 */
bool
gk_running_copy_rows(GkRunningFrame *frame, const GkExactRows *exact,
					 GkStream *stream)
{
	uint64_t rows = gk_spool_rows(&exact->rows);

	if (!is_short_advance(frame, rows, rows) || exact->roundings > UINT32_MAX)
		return false;
	gk_stream_add_spool(stream, &exact->rows, (uint32_t) exact->roundings);
	return true;
}

/*
 * Like gk_stream_cdf(), for the frame's own stream, which is asked again and
 * again.  That stream must have no spill space.  The CDF is valid until the
 * stream or the frame changes, or scratch memory is reset.
 */
GkCdf
gk_running_cdf(GkRunningFrame *frame, GkStream *stream,
			   const GkQuantileList *quantiles)
{
	const GkSummary *summary = gk_stream_flushed_summary(stream);
	size_t pending = gk_stream_pending(stream);

	if (!is_short_advance(frame, (summary ? summary->rows : 0) + pending,
						  (summary ? summary->count : 0) + pending))
		return gk_stream_cdf(stream, quantiles);

	/* The tree grows with the pending rows, so let them be flushed. */
	gk_stream_stop_deferring(stream);
	return indexed_cdf(frame, stream);
}
