/*
 * stream.c
 *	  Building a summary from rows, one at a time.
 *
 * Rows wait in a buffer.  When it is full, a flush tallies them, sorts and
 * inserts what the tallies leave, and compresses.  Compressing once for each
 * buffer adds the buffer's length to the paper's size bound, and nothing to
 * the error.
 *
 * The blobs of pending rows are appended to a few large chunks.  A flush keeps
 * those that became entries, and drops the chunks.
 *
 * A stream that is only read for quantiles puts off its first flush, and piles
 * up its rows, until a summary would be the smaller.  At eps 0 that is never.
 */
#include "core/stream/stream.h"

#include "core/read/query.h"
#include "core/stream/batch.h"

/* The buffer's size, in rows. */
#define FIRST_BUFFER 16
#define MIN_BATCH 1024
#define MAX_BATCH (1 << 22)
#define ROWS_PER_ENTRY 16

/* A pile's largest chunk, and its most rows as a multiple of 1/eps. */
#define MAX_CHUNK 65536
#define PILE_FACTOR 4

/* For more quantiles than this, one sort is faster than a selection each. */
#define MAX_SELECTIONS 8

/* Rows between two compress passes, in a stream that is read all the time. */
#define SETTLED_BATCH 32

/* The bytes of blobs that may be pending, however small the summary. */
#define FIRST_CHUNK 256
#define MIN_PENDING_BYTES ((size_t) 1 << 20)
#define PILED_BLOB_BYTES 48 /* more, for each row in a pile */

/* Flushes without a tally, after one that was not worth its search. */
#define TALLY_PAUSE 7

struct GkBlobChunk
{
	GkBlobChunk *previous;
	size_t total; /* bytes used in this chunk and the previous ones */
	size_t used;
	size_t size;
	char data[];
};

void
gk_stream_init(GkStream *stream, GkArena *arena, const GkType *type, double eps,
			   uint16_t min_exact, GkRule rule)
{
	*stream = (GkStream){.next = &stream->first_row,
						 .end = &stream->first_row + 1,
						 .type = type,
						 .eps = eps,
						 .tails = GK_NO_TAILS,
						 .pending = &stream->first_row,
						 .arena = arena,
						 .min_exact = min_exact,
						 .rule = rule};
}

/*
 * For an empty stream that will not be stored.  Rows with one value may then
 * be folded into one, and its summary's count of rows be too low.
 */
void
gk_stream_allow_pile(GkStream *stream)
{
	/* Other types may have keys that tell nothing. */
	stream->may_pile = stream->type->code != GK_UNSTORABLE;
}

/* Like gk_insert_rows(), for the buffer and the stream's summary. */
static GkSummary *
insert_pending(GkArena *arena, const GkStream *stream, GkBatch *batch,
			   bool may_tally)
{
	GkSummary empty = {
		.type = stream->type, .eps = stream->eps, .tails = stream->tails};
	GkSummary *draft;

	batch->rows = gk_stream_pending(stream);
	draft = gk_insert_rows(arena, stream->summary ? stream->summary : &empty,
						   stream->pending, batch, may_tally);
	draft->roundings += stream->roundings;
	return draft;
}

/* Makes a draft that has all the pending rows the stream's summary. */
static void
install(GkStream *stream, GkSummary *draft)
{
	GkSummary *summary = gk_summary_keep(stream->arena, draft);

	if (stream->summary != NULL)
		gk_summary_free(stream->summary);
	stream->summary = summary;
	stream->next = stream->pending;
	stream->roundings = 0;

	while (stream->chunks != NULL)
	{
		GkBlobChunk *chunk = stream->chunks;

		stream->chunks = chunk->previous;
		gk_host_free(chunk);
	}
}

/* Makes the buffer one with all of a raw stream's rows, and frees nothing. */
static void
gather_rows(GkArena *arena, GkStream *stream)
{
	GkChunk all = gk_stream_rows(stream);
	size_t count = gk_stream_unsorted(stream);
	GkRow *rows = gk_host_alloc(arena, count * sizeof(GkRow));
	GkRow *start = rows + count;

	for (const GkChunk *chunk = &all; chunk; chunk = chunk->older)
	{
		gk_host_check_interrupts();
		start -= chunk->count;
		gk_copy(start, chunk->rows, chunk->count * sizeof(GkRow));
	}
	stream->pending = rows;
	stream->next = stream->end = rows + count;
	stream->pile = NULL;
}

/* Moves any pile into the buffer, and starts no other. */
void
gk_stream_unpile(GkStream *stream)
{
	if (stream->pile != NULL)
	{
		GkPile *pile = stream->pile;
		GkRow *buffer = stream->pending;

		gather_rows(stream->arena, stream);
		gk_pile_free(pile);
		gk_host_free(buffer);
	}
	stream->may_pile = false;
}

/*
 * Empties the buffer into the summary, and compresses that.  A running frame
 * relies on the summary changing only together with its count of rows.
 */
void
gk_stream_flush(GkStream *stream)
{
	GkBatch batch = {.lossy = stream->lossy};
	bool tally = stream->tally_pause == 0;
	GkSummary *draft;
	bool lossy;

	if (gk_stream_unsorted(stream) == 0)
		return;
	gk_stream_unpile(stream);
	draft = insert_pending(stream->arena, stream, &batch, tally);
	lossy = stream->lossy ||
			draft->count > gk_exact_limit(stream->eps, stream->min_exact);
	if (lossy)
		gk_compress(draft, stream->rule);
	gk_summary_check_size(draft);

	if (!tally)
		stream->tally_pause--;
	else if (batch.tallies && batch.sorted_count > batch.rows - batch.rows / 8)
		stream->tally_pause = TALLY_PAUSE;

	install(stream, draft);
	stream->lossy = lossy;
}

static size_t
clamp(uint64_t size, size_t min, size_t max)
{
	if (size < min)
		return min;
	return size > max ? max : (size_t) size;
}

/*
 * How many rows a flush should wait for.  It costs a few passes over the
 * entries, so a batch should be much longer than the summary.  But tallies fit
 * into their gaps only if it is a small part of the stream.  That is no concern
 * while most rows become entries anyway.
 */
static size_t
batch_size(const GkSummary *summary)
{
	size_t size = 0;

	if (summary != NULL && summary->count > summary->rows / 2)
		size = 4 * summary->count;
	else if (summary != NULL)
		size = clamp(summary->rows / 8, summary->count,
					 ROWS_PER_ENTRY * summary->count);
	return clamp(size, MIN_BATCH, MAX_BATCH);
}

/* Small buffers grow fast, since the host may not reuse what they leave. */
static void
grow_buffer(GkStream *stream)
{
	size_t count = gk_stream_pending(stream);
	size_t capacity = count == 1		  ? FIRST_BUFFER
					  : count < MIN_BATCH ? 4 * count
										  : 2 * count;
	GkRow *rows = gk_host_alloc(stream->arena, capacity * sizeof(GkRow));

	gk_copy(rows, stream->pending, count * sizeof(GkRow));
	if (stream->pending != &stream->first_row)
		gk_host_free(stream->pending);
	stream->pending = rows;
	stream->next = rows + count;
	stream->end = rows + capacity;
}

static void
fold_pile(GkStream *stream)
{
	gk_pile_fold(stream->arena, stream->pile, stream->pending,
				 gk_stream_pending(stream), &stream->roundings);
	stream->next = stream->pending;
}

static bool
should_pile(const GkStream *stream)
{
	size_t rows = gk_stream_unsorted(stream);
	size_t exact_limit;

	if (!gk_stream_is_raw(stream))
		return false;
	exact_limit = gk_exact_limit(stream->eps, 0);
	return exact_limit == SIZE_MAX ||
		   (rows < PILE_FACTOR * exact_limit && rows < MAX_BATCH);
}

static void
pile_up(GkStream *stream)
{
	size_t count = gk_stream_pending(stream);
	size_t capacity = count < MAX_CHUNK && gk_stream_piled(stream) >= count
						  ? 2 * count
						  : count;
	GkRow *buffer;

	if (stream->pile == NULL)
		stream->pile = gk_pile_create(stream->arena);
	if (gk_pile_should_fold(stream->pile, stream->pending, count))
	{
		/* Rows with one key but a blob each take a comparator to fold. */
		if (gk_has_blobs(stream->type))
			gk_stream_flush(stream);
		else
			fold_pile(stream);
		return;
	}
	buffer = gk_host_alloc(stream->arena, capacity * sizeof(GkRow));
	gk_pile_push(stream->arena, stream->pile, stream->pending, count);
	stream->pending = stream->next = buffer;
	stream->end = buffer + capacity;
}

/* The buffer must be full. */
void
gk_stream_make_room(GkStream *stream)
{
	if (gk_stream_pending(stream) < batch_size(stream->summary))
		grow_buffer(stream);
	else if (should_pile(stream))
		pile_up(stream);
	else
		gk_stream_flush(stream);
}

static void *
reserve_blob(GkStream *stream, size_t space)
{
	GkBlobChunk *chunk = stream->chunks;

	if (chunk == NULL || chunk->used + space > chunk->size)
	{
		size_t total = chunk ? chunk->total : 0;
		size_t size = FIRST_CHUNK;

		/* With the header, a power of two: allocators round up to one. */
		while (size - sizeof(GkBlobChunk) < space || size < total)
			size *= 2;
		chunk = gk_host_alloc(stream->arena, size);
		*chunk = (GkBlobChunk){.previous = stream->chunks,
							   .total = total,
							   .size = size - sizeof(GkBlobChunk)};
		stream->chunks = chunk;
	}
	chunk->used += space;
	chunk->total += space;
	return chunk->data + chunk->used - space;
}

/* Adds a row of a type that has blobs.  The weight is positive and finite. */
void
gk_stream_add_blob(GkStream *stream, int64_t key, const void *data, size_t size,
				   double weight)
{
	size_t ample = stream->summary ? 2 * stream->summary->blob_bytes
								   : PILED_BLOB_BYTES * gk_stream_piled(stream);
	GkBlob *blob;

	/* Long values fill the memory well before they fill the buffer. */
	if (stream->chunks != NULL &&
		stream->chunks->total > MIN_PENDING_BYTES + ample)
		gk_stream_flush(stream);
	if (!gk_stream_has_room(stream))
		gk_stream_make_room(stream);

	blob = gk_blob_init(reserve_blob(stream, gk_blob_space(size)), data, size);
	blob->weight = weight;
	*stream->next++ = (GkRow){.key = key, .blob = blob};
}

static GkSummary *
insert_losslessly(GkArena *arena, const GkStream *stream)
{
	GkBatch batch = {.lossy = false};
	GkSummary *draft = insert_pending(arena, stream, &batch, false);

	if (!stream->lossy)
		gk_summary_check_size(draft);
	return draft;
}

/*
 * The summary of all rows so far, or NULL if there are none.  It is good
 * until the stream changes or scratch memory goes.
 */
const GkSummary *
gk_stream_read(const GkStream *stream)
{
	if (gk_stream_piled(stream) > 0)
	{
		GkStream gathered = *stream;
		const GkSummary *summary;

		gather_rows(GK_SCRATCH, &gathered);
		summary = insert_losslessly(GK_SCRATCH, &gathered);
		gk_host_free(gathered.pending);
		return summary;
	}
	if (gk_stream_pending(stream) == 0)
		return stream->summary;
	return insert_losslessly(GK_SCRATCH, stream);
}

/*
 * Like gk_stream_read(), for a caller that reads after every few rows: it
 * moves the pending rows into the summary, so as to handle each only once.
 */
const GkSummary *
gk_stream_settle(GkStream *stream)
{
	size_t count = gk_stream_pending(stream);
	uint64_t rows = stream->summary ? stream->summary->rows : 0;

	if (rows % SETTLED_BATCH + count >= SETTLED_BATCH || stream->may_pile)
		gk_stream_flush(stream);
	else if (count > 0)
		install(stream, insert_losslessly(stream->arena, stream));
	return stream->summary;
}

/* For reading so many quantiles.  It is good as long as gk_stream_read(). */
GkRanking
gk_stream_ranking(GkStream *stream, size_t questions)
{
	GkBatch batch = {.lossy = true};

	if (gk_stream_is_raw(stream) && questions <= MAX_SELECTIONS)
	{
		/* Only a fold or a sort can tell if there are too many values. */
		if (gk_stream_unsorted(stream) > GK_MAX_ENTRIES &&
			!gk_has_blobs(stream->type))
			fold_pile(stream);
		if (gk_stream_unsorted(stream) <= GK_MAX_ENTRIES)
			return gk_unsorted_ranking(stream->type, gk_stream_rows(stream),
									   stream->roundings);
	}
	if (!stream->lossy)
		return gk_summary_ranking(gk_stream_read(stream));

	/*
	 * Leave out the pending rows that fit into a gap: their bounds would be as
	 * wide as the gap, and spoil a line across it.
	 */
	return gk_summary_ranking(insert_pending(GK_SCRATCH, stream, &batch, true));
}
