/*
 * frame.c
 *	  The rows of a window's frame, ready to be read after each change.
 *
 * A sliding frame is a tree, and a queue of chunks for the blobs.
 *
 * A running frame's tree has the stream's pending rows, and its summary's
 * entries as if they were rows of their estimated weights.  Adding rows that
 * are known exactly adds no error to that estimate.  After a flush the tree is
 * built again, which like the flush is paid for by a batch of rows.  An exact
 * quantile stays a pile, which can go to a file, for as long as reads are rare.
 */
#include "core/window/frame.h"

#include "core/read/query.h"

/* A chunk has room for several blobs, unless they are huge. */
#define MIN_CHUNK ((size_t) 4096)
#define MAX_SHARED_CHUNK ((size_t) 1 << 20)
#define BLOBS_PER_CHUNK 16

/* No summary has so many rows. */
#define UNBUILT UINT64_MAX

struct GkFrameChunk
{
	GkFrameChunk *newer;
	size_t start; /* of the oldest blob */
	size_t end;
	size_t size;
	char data[];
};

void
gk_sliding_init(GkSlidingFrame *frame, GkArena *arena, const GkType *type)
{
	gk_tree_init(&frame->tree, arena, type);
	frame->oldest = frame->newest = NULL;
}

static GkFrameChunk *
chunk_with_room(GkSlidingFrame *frame, size_t space)
{
	GkFrameChunk *chunk = frame->newest;
	size_t size = MIN_CHUNK;

	if (chunk != NULL && chunk->size - chunk->end >= space)
		return chunk;

	while (size / BLOBS_PER_CHUNK < space && size < MAX_SHARED_CHUNK)
		size *= 2;
	if (size / BLOBS_PER_CHUNK < space)
		size = sizeof(GkFrameChunk) + space;
	chunk = gk_host_alloc(frame->tree.arena, size);
	*chunk = (GkFrameChunk){.size = size - sizeof(GkFrameChunk)};

	*(frame->newest ? &frame->newest->newer : &frame->oldest) = chunk;
	return frame->newest = chunk;
}

static void
free_oldest_chunk(GkSlidingFrame *frame)
{
	GkFrameChunk *chunk = frame->oldest;

	frame->oldest = chunk->newer;
	if (frame->oldest == NULL)
		frame->newest = NULL;
	gk_host_free(chunk);
}

/* Copies any blob.  The weight is positive and finite. */
void
gk_sliding_add(GkSlidingFrame *frame, GkValue value, double weight)
{
	size_t space;
	GkFrameChunk *chunk;

	if (value.blob == NULL)
	{
		gk_tree_insert(&frame->tree, value, weight);
		return;
	}
	space = gk_blob_space(value.blob->size);
	chunk = chunk_with_room(frame, space);
	value.blob = gk_blob_init(chunk->data + chunk->end, value.blob->data,
							  value.blob->size);
	gk_tree_insert(&frame->tree, value, weight);
	chunk->end += space;
}

/* Removes the oldest row, given its key.  Returns false if it is not there. */
bool
gk_sliding_remove(GkSlidingFrame *frame, int64_t key)
{
	GkValue value = {key, NULL};

	if (frame->tree.rows == 0 || !gk_has_blobs(frame->tree.type))
		return gk_tree_delete(&frame->tree, value);

	while (frame->oldest->start == frame->oldest->end)
		free_oldest_chunk(frame);
	value.blob = (const GkBlob *) (frame->oldest->data + frame->oldest->start);
	if (!gk_tree_delete(&frame->tree, value))
		return false;
	frame->oldest->start += gk_blob_space(value.blob->size);
	return true;
}

/* Visits the rows, and then lets go of them. */
void
gk_sliding_pour(GkSlidingFrame *frame, GkVisit visit, void *arg)
{
	gk_tree_walk(&frame->tree, visit, arg);
	gk_tree_clear(&frame->tree);
	while (frame->oldest != NULL)
		free_oldest_chunk(frame);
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

		gk_poll(i);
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

static GkRanking
indexed_ranking(GkRunningFrame *frame, const GkStream *stream)
{
	const GkSummary *summary = stream->kept.summary;
	uint64_t summarized = summary ? summary->rows : 0;
	GkRanking ranking;

	if (frame->summarized != summarized)
		load_summary(frame, summary);

	/* An error would leave some of the new rows in the tree. */
	frame->summarized = UNBUILT;
	gk_spool_scan_since(&stream->pending, &frame->indexed, add_to_tree,
						&frame->tree);
	frame->summarized = summarized;

	ranking = gk_tree_ranking(&frame->tree);
	ranking.exact = !stream->lossy;
	if (summary != NULL && summary->roundings > 0)
		ranking.roundings += summary->roundings + 1;
	ranking.roundings += stream->roundings;
	return ranking;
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
gk_running_pour(GkRunningFrame *frame, const GkPile *pile, GkStream *stream)
{
	uint64_t rows = gk_spool_rows(&pile->rows);

	if (!is_short_step(frame, rows, rows))
		return false;

	/* Every later batch starts from a summary that has these roundings. */
	stream->roundings = pile->roundings;
	gk_spool_scan(&pile->rows, add_to_stream, stream);
	return true;
}

/* Like gk_stream_ranking(), for a stream that is read again and again. */
GkRanking
gk_running_ranking(GkRunningFrame *frame, GkStream *stream,
				   const GkQuestions *questions)
{
	const GkSummary *summary = stream->kept.summary;
	size_t pending = gk_stream_pending(stream);

	if (!is_short_step(frame, (summary ? summary->rows : 0) + pending,
					   (summary ? summary->count : 0) + pending))
		return gk_stream_ranking(stream, questions);
	stream->selects = false;
	return indexed_ranking(frame, stream);
}
