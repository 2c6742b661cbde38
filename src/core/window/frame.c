/*
 * frame.c
 *	  The rows of a window's frame, ready to be read after each change.
 *
 * A sliding frame is a tree that owns copies of the blobs.
 *
 * A running frame's tree has the stream's pending rows, and its summary's
 * entries as if they were rows of their estimated weights.  Adding rows that
 * are known exactly adds no error to that estimate.  After a flush the tree is
 * built again, which like the flush is paid for by a batch of rows.  An exact
 * quantile stays a pile, which can go to a file, for as long as reads are rare.
 */
#include "core/window/frame.h"

#include "core/query/query.h"

/* No summary has so many rows. */
#define UNBUILT UINT64_MAX

/* Initializes an empty frame.  Blobs are freed in the order of allocation. */
void
gk_sliding_init(GkSlidingFrame *frame, GkArena *arena, GkArena *blob_arena,
				const GkType *type)
{
	gk_tree_init(&frame->tree, arena, type);
	frame->blob_arena = blob_arena;
}

/* Copies any blob.  The weight is positive and finite. */
void
gk_sliding_add(GkSlidingFrame *frame, GkValue value, double weight)
{
	gk_tree_insert(&frame->tree, gk_copy_value(frame->blob_arena, value),
				   weight);
}

/* Removes the oldest row that has this value.  Returns false if there is none.
 */
bool
gk_sliding_remove(GkSlidingFrame *frame, GkValue value)
{
	if (!gk_tree_delete(&frame->tree, &value))
		return false;
	if (value.blob != NULL)
		gk_host_free((void *) value.blob);
	return true;
}

/* Given the spool of the frame's pile or stream. */
void
gk_running_init(GkRunningFrame *frame, const GkSpool *rows)
{
	gk_tree_init(&frame->tree, rows->arena, rows->type);
	frame->seen = 0;
	frame->summarized = UNBUILT;
}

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

static void
add_to_tree(void *arg, const GkRow *rows, size_t count)
{
	GkTree *tree = arg;
	bool has_blobs = gk_has_blobs(tree->type);

	for (size_t i = 0; i < count; i++)
		gk_tree_insert(tree, gk_row_value(&rows[i], has_blobs),
					   gk_row_weight(&rows[i], has_blobs));
}

static GkCdf
indexed_cdf(GkRunningFrame *frame, const GkStream *stream)
{
	const GkSummary *summary = gk_stream_flushed_summary(stream);
	uint64_t summarized = summary ? summary->rows : 0;
	GkCdf cdf;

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
 * Notes a read.  An index does not pay if a good part of what is held is new:
 * at the first read, or after a long step.  A fold makes the step look vast.
 */
static bool
is_short_step(GkRunningFrame *frame, uint64_t rows, uint64_t held)
{
	uint64_t step = rows - frame->seen;

	frame->seen = rows;
	return step <= held / 4;
}

static void
add_to_stream(void *arg, const GkRow *rows, size_t count)
{
	GkStream *stream = arg;

	for (size_t i = 0; i < count; i++)
	{
		GkInput input =
			gk_row_input(&rows[i], gk_has_blobs(stream->pending.type));

		gk_stream_add_input(stream, &input);
	}
}

/*
 * To be called before each read of a pile.  If reads come so often that they
 * need an index, copies its rows to an empty stream and returns true.
 */
bool
gk_running_copy_rows(GkRunningFrame *frame, const GkExactRows *exact,
					 GkStream *stream)
{
	uint64_t rows = gk_spool_rows(&exact->rows);

	if (!is_short_step(frame, rows, rows) || exact->roundings > UINT32_MAX)
		return false;

	/* Every later batch starts from a summary that has these roundings. */
	stream->roundings = (uint32_t) exact->roundings;
	gk_spool_scan(&exact->rows, add_to_stream, stream);
	return true;
}

/* Like gk_stream_cdf(), for a stream that is read again and again. */
GkCdf
gk_running_cdf(GkRunningFrame *frame, GkStream *stream,
			   const GkQuantileList *quantiles)
{
	const GkSummary *summary = gk_stream_flushed_summary(stream);
	size_t pending = gk_stream_pending(stream);

	if (!is_short_step(frame, (summary ? summary->rows : 0) + pending,
					   (summary ? summary->count : 0) + pending))
		return gk_stream_cdf(stream, quantiles);

	/* The tree grows with the pending rows, so let them be flushed. */
	if (stream->phase == GK_DEFERRING)
		stream->phase = GK_LOSSLESS;
	return indexed_cdf(frame, stream);
}
