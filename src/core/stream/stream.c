/*
 * stream.c
 *	  Building a summary from rows, one at a time.
 *
 * Rows wait in a spool until they make a batch.  A "flush" then tallies them,
 * sorts and inserts those that the tallies leave, and compresses.  Compressing
 * once for each batch adds the batch's length to the paper's bound on the size,
 * and nothing to the error.
 *
 * A flush costs a few passes over the summary's entries and blobs.  A batch has
 * about as many rows as the summary has entries, or more, and half the bytes of
 * its blobs.  So the total work is linear in the rows and their bytes.
 *
 * A stream that is only asked for quantiles defers its first flush until a
 * summary would be smaller than the rows.  Without that, queries take 1.6 times
 * as long.
 */
#include "core/stream/stream.h"

#include "core/query/query.h"
#include "core/rows/distinct.h"
#include "core/stream/batch.h"

/* A batch has at least 1,024 rows, to spread the fixed costs of a flush. */
#define MIN_BATCH_BITS 10

/* The most rows that a flush waits for: 64 MB of fixed-width rows. */
#define MAX_BATCH (1 << 22)

/*
 * With this many rows for each entry, the passes over the entries cost little.
 */
#define ROWS_PER_ENTRY 16

/*
 * A batch of more rows than this, or 4 MB, saves little more time.  So it needs
 * only MIN_ROWS_PER_ENTRY.
 */
#define AMPLE_BATCH (1 << 18)
#define MIN_ROWS_PER_ENTRY 4

/*
 * The first flush is deferred up to this many times 1/eps rows, which take
 * about the memory of their summary.  But see should_defer().
 */
#define DEFERRED_FACTOR 4

/* From this many rows on, deferring ends if most of the rows are duplicates. */
#define MAX_DUPLICATE_BATCH 16384

/*
 * The rows between two compressions in gk_stream_absorb().  Few enough that
 * they add little to the summary, which its caller encodes at every row.
 */
#define ABSORBED_BATCH 32

/*
 * A flush copies all of the summary's blobs, so a batch must also have this
 * share of their bytes.  Otherwise short rows would pay for long entries.
 */
#define BLOB_BYTES_PER_PENDING_BYTE 2

/* Blobs may take this much while pending, however small the summary is. */
#define MIN_PENDING_BYTES ((size_t) 1 << 20)

/*
 * While deferring, each row may add this much more: a typical row with a blob.
 */
#define DEFERRED_BLOB_BYTES 56

/*
 * The flushes that skip the tally, after one in which it saved next to nothing.
 * Without this pause, values that drift or close in take an eighth longer.
 */
#define TALLY_PAUSE 7

/* A draft with the pending rows added, and the sources of its blobs. */
typedef struct Insertion
{
	GkSummary *draft;
	GkBatch batch;
	GkLoadedRows rows;
	const GkSummary *summary;
} Insertion;

/*
 * Initializes an empty stream, in the phase GK_DEFERRING or GK_LOSSLESS.  It
 * deletes no entry while it has at most 1/eps distinct values, or min_exact if
 * that is more.  It stays in arena, unless gk_stream_set_spill_space() follows.
 */
void
gk_stream_init(GkStream *stream, GkArena *arena, const GkType *type, double eps,
			   GkTails tails, uint16_t min_exact, GkStreamPhase phase)
{
	GK_ASSERT(eps >= 0 && eps < 1 && phase != GK_LOSSY);

	*stream = (GkStream){.eps = eps,
						 .tails = tails,
						 .batch_bits = MIN_BATCH_BITS,
						 .min_exact = min_exact,
						 .phase = phase};
	gk_spool_init(&stream->pending, arena, NULL, type);
}

/*
 * Lets an empty stream spill its pending rows and its summary.  The spill space
 * must have the stream's arena.
 */
void
gk_stream_set_spill_space(GkStream *stream, GkSpillSpace *spill)
{
	GK_ASSERT(gk_stream_pending(stream) == 0 && stream->flushed == NULL);
	GK_ASSERT(stream->pending.arena == spill->arena);

	gk_spool_set_spill_space(&stream->pending, spill);
	spill->groups++;
}

/* Frees the stream's rows and summary.  The stream must not be used again. */
void
gk_stream_free(GkStream *stream)
{
	gk_spillable_free(stream->pending.spill, stream->flushed);
	gk_spool_free(&stream->pending);
}

/* Returns the number of pending rows that a flush waits for. */
static size_t
batch_rows(const GkStream *stream)
{
	return (size_t) 1 << stream->batch_bits;
}

/* Returns the bytes of the blobs in the stream's summary. */
static size_t
flushed_blob_bytes(const GkStream *stream)
{
	return stream->flushed ? stream->flushed->blob_bytes : 0;
}

/*
 * Adds the pending rows to a draft of the summary.  The stream is not changed.
 */
static Insertion
insert_pending(GkArena *arena, const GkStream *stream, bool lossy,
			   bool may_tally)
{
	GkSummary empty = {.type = stream->pending.type,
					   .eps = stream->eps,
					   .tails = stream->tails};
	Insertion done = {.rows = gk_spool_load(&stream->pending)};

	done.summary = gk_spillable_load(stream->pending.spill, stream->flushed);
	done.batch = (GkBatch){.rows = done.rows.count, .lossy = lossy};
	done.draft = gk_insert_rows(arena, done.summary ? done.summary : &empty,
								done.rows.rows, &done.batch, may_tally);
	done.draft->roundings += stream->roundings;
	return done;
}

/*
 * Frees any copies of the rows and of the old summary that an insertion made.
 */
static void
free_sources(const GkStream *stream, const Insertion *done)
{
	gk_loaded_rows_free(done->rows);
	gk_spillable_unload(stream->flushed, done->summary);
}

/*
 * Returns the batch_bits to use after a flush, given the last batch's rows.
 *
 * A flush costs a few passes over the entries, so a batch should be much longer
 * than the summary.  But tallies fit into their gaps only if the batch is a
 * small part of the stream.  That does not matter while most rows become
 * entries anyway.  Batches never shrink, so that one page serves many of them.
 */
static uint8_t
next_batch_bits(const GkSummary *summary, size_t last)
{
	uint64_t count = summary->count;
	uint64_t rows;

	if (count > summary->rows / 2)
		rows = MIN_ROWS_PER_ENTRY * count;
	else
	{
		rows = gk_max(summary->rows / 8, count);
		rows = gk_min(rows, ROWS_PER_ENTRY * count);
		rows = gk_min(rows, gk_max(AMPLE_BATCH, MIN_ROWS_PER_ENTRY * count));
	}
	rows = gk_min(gk_max(rows, last), MAX_BATCH);
	return (uint8_t) gk_bit_length(rows - 1);
}

/*
 * Ends the spool's room where the batch is full, so that the fast path stops.
 */
static void
end_at_batch(GkStream *stream)
{
	GkSpool *pending = &stream->pending;
	size_t room =
		(batch_rows(stream) - gk_stream_pending(stream)) * sizeof(GkRow);

	if (!gk_has_blobs(pending->type) && gk_spool_fits(pending, room + 1))
		pending->end = pending->next + room;
}

/* Makes an insertion's draft the stream's summary, and empties the spool. */
static void
install(GkStream *stream, const Insertion *done, bool lossy)
{
	GkSpool *pending = &stream->pending;
	GkSpillable *old = stream->flushed;
	uint8_t batch_bits = next_batch_bits(done->draft, batch_rows(stream));
	GkSpillable *flushed =
		gk_spillable_create(pending->arena, pending->spill, done->draft, old);
	GkExtent spilled;

	free_sources(stream, done);
	stream->flushed = flushed;
	stream->batch_bits = batch_bits;
	stream->roundings = 0;
	stream->phase = lossy ? GK_LOSSY : GK_LOSSLESS;
	spilled = gk_spool_clear(pending, true);
	end_at_batch(stream);

	gk_spillable_free(pending->spill, old);
	gk_chain_free(pending->spill, spilled);
}

/*
 * Moves the pending rows into the summary, and compresses it.  With no pending
 * rows it does nothing, because a running frame takes the summary to be
 * unchanged for as long as its count of rows is.
 */
void
gk_stream_flush(GkStream *stream)
{
	bool tally = stream->tally_pause == 0;
	Insertion done;
	bool lossy = stream->phase == GK_LOSSY;

	if (gk_stream_pending(stream) == 0)
		return;
	done = insert_pending(stream->pending.arena, stream, lossy, tally);
	lossy = lossy || done.draft->count >
						 gk_max_exact_entries(stream->eps, stream->min_exact);
	if (lossy)
		gk_compress_stream(done.draft);
	gk_summary_check_count(done.draft);

	if (!tally)
		stream->tally_pause--;
	else if (done.batch.tallies &&
			 done.batch.sorted_count > done.batch.rows - done.batch.rows / 8)
		stream->tally_pause = TALLY_PAUSE;
	install(stream, &done, lossy);
}

/*
 * Should a full batch be doubled instead of flushed?  Not if most of its rows
 * are duplicates: without that check, such rows take 2.3 times as long.
 */
static bool
should_defer(const GkStream *stream)
{
	size_t rows = gk_stream_pending(stream);
	GkDistinct distinct;

	if (stream->phase != GK_DEFERRING || rows >= MAX_BATCH ||
		rows / DEFERRED_FACTOR >= gk_max_exact_entries(stream->eps, 0))
		return false;

	/* Counting distinct values takes a pass, so skip every other doubling. */
	if (rows < MAX_DUPLICATE_BATCH || gk_bit_length(rows) % 2 == 0)
		return true;
	gk_distinct_init(&distinct, &stream->pending);
	return gk_distinct_estimate(&distinct) > rows / DEFERRED_FACTOR;
}

/* If the batch is full, flushes it or doubles it. */
static void
end_full_batch(GkStream *stream)
{
	if (gk_stream_pending(stream) < batch_rows(stream) ||
		gk_spool_bytes(&stream->pending) <
			flushed_blob_bytes(stream) / BLOB_BYTES_PER_PENDING_BYTE)
		return;
	if (should_defer(stream))
		stream->batch_bits++;
	else
		gk_stream_flush(stream);
}

/*
 * Makes room for gk_spool_put() in the pending rows of a fixed-width type,
 * flushing the batch if it is full.
 */
void
gk_stream_make_room(GkStream *stream)
{
	end_full_batch(stream);
	if (gk_stream_pending(stream) == 0 && stream->flushed != NULL)
		gk_spool_reserve(&stream->pending, batch_rows(stream) * sizeof(GkRow));
	gk_spool_extend(&stream->pending);
	end_at_batch(stream);
}

/*
 * Adds a row of a type that has blobs, flushing first if the batch is full.
 * The blob is copied.
 */
void
gk_stream_add_blob(GkStream *stream, const GkInput *input)
{
	size_t ample = stream->phase == GK_DEFERRING
					   ? DEFERRED_BLOB_BYTES * gk_stream_pending(stream)
					   : 2 * flushed_blob_bytes(stream);

	/*
	 * Long values fill the memory well before they make a batch.  They are
	 * flushed when they have twice the summary's bytes, which pays for copying
	 * those.
	 */
	if (gk_spool_bytes(&stream->pending) > MIN_PENDING_BYTES + ample)
		gk_stream_flush(stream);
	end_full_batch(stream);
	gk_spool_add_blob(&stream->pending, input);
}

/* Adds rows to a stream.  This is a GkVisitRows. */
static void
add_rows(void *stream, const GkRow *rows, size_t count)
{
	bool has_blobs = gk_has_blobs(((GkStream *) stream)->pending.type);

	for (size_t i = 0; i < count; i++)
	{
		GkInput input = gk_row_input(&rows[i], has_blobs);

		gk_stream_add_input(stream, &input);
	}
}

/*
 * Adds all of a spool's rows to an empty stream.  roundings is how often their
 * weights have been rounded already.  The spool keeps its rows.
 */
void
gk_stream_add_spool(GkStream *stream, const GkSpool *rows, uint32_t roundings)
{
	GK_ASSERT(gk_stream_pending(stream) == 0 && stream->flushed == NULL);

	/* Every later batch starts from a summary that has these roundings. */
	stream->roundings = roundings;
	gk_spool_scan(rows, add_rows, stream);
}

/* Ends the phase GK_DEFERRING, so that the next full batch is flushed. */
void
gk_stream_stop_deferring(GkStream *stream)
{
	if (stream->phase == GK_DEFERRING)
		stream->phase = GK_LOSSLESS;
}

/* Like insert_pending(), giving every distinct pending value an entry. */
static Insertion
insert_losslessly(GkArena *arena, const GkStream *stream)
{
	Insertion done = insert_pending(arena, stream, false, false);

	if (stream->phase != GK_LOSSY)
		gk_summary_check_count(done.draft);
	return done;
}

/*
 * Returns a summary of all the rows so far, or NULL if there are none.  It is
 * valid until the stream changes or scratch memory is reset.
 *
 * A lossy stream gives no entries to the pending rows that fit into a gap.
 * They would take several times the batch's memory.  And their bounds would be
 * as wide as the gap, which would spoil interpolation across it.
 */
const GkSummary *
gk_stream_summary(const GkStream *stream)
{
	Insertion done;

	if (gk_stream_pending(stream) == 0)
		return gk_spillable_load(stream->pending.spill, stream->flushed);

	if (stream->phase == GK_LOSSY)
		done = insert_pending(GK_SCRATCH, stream, true, true);
	else
		done = insert_losslessly(GK_SCRATCH, stream);
	if (!gk_has_blobs(stream->pending.type))
		free_sources(stream, &done);
	return done.draft;
}

/*
 * Like gk_stream_summary(), for a stream without a spill space that is asked
 * after every few rows, as in a window.  It moves the pending rows into the
 * summary, so that each is sorted only once.  The result is the stream's own,
 * and is valid until the stream changes.
 */
const GkSummary *
gk_stream_absorb(GkStream *stream)
{
	size_t count = gk_stream_pending(stream);
	uint64_t rows =
		stream->flushed ? gk_stream_flushed_summary(stream)->rows : 0;

	GK_ASSERT(stream->pending.spill == NULL);

	if (rows % ABSORBED_BATCH + count >= ABSORBED_BATCH)
		gk_stream_flush(stream);
	else if (count > 0)
	{
		Insertion done = insert_losslessly(stream->pending.arena, stream);

		install(stream, &done, stream->phase == GK_LOSSY);
	}
	return gk_stream_flushed_summary(stream);
}

/*
 * Returns a CDF of a stream that is not empty, which can answer at least these
 * quantiles.  It is valid until the stream changes or scratch memory is reset.
 */
GkCdf
gk_stream_cdf(const GkStream *stream, const GkQuantileList *quantiles)
{
	if (stream->phase == GK_DEFERRING)
		return gk_select(&stream->pending, stream->roundings, quantiles);
	return gk_summary_cdf(gk_stream_summary(stream));
}
