/*
 * stream.h
 *	  Building a summary from rows, one at a time.
 *
 * A stream's pending rows and its summary may be spilled.  None of its
 * decisions depends on that, so its summary is the same with any budget.
 */
#ifndef GK_STREAM_H
#define GK_STREAM_H

#include "core/select/select.h"
#include "core/stream/spillable.h"
#include "core/summary/compress.h"

/* The phases of a stream.  It only ever moves down this list. */
typedef enum GkStreamPhase
{
	/*
	 * All rows are still pending, and quantiles are found by selection.  This
	 * suits an owner that wants only quantiles.  It ends at the first flush.
	 */
	GK_DEFERRING,

	/* There are few distinct values, and the summary has an entry for each. */
	GK_LOSSLESS,

	/* There have been too many values, so entries are deleted. */
	GK_LOSSY
} GkStreamPhase;

/*
 * A GROUP BY may hold millions of streams, so the struct is small, and all else
 * is allocated as rows arrive.
 */
typedef struct GkStream
{
	GkSpool pending; /* rows not yet flushed; see also gk_spool_put() */
	double eps;
	GkTails tails;
	GkSpillable *flushed;	  /* the summary, or NULL until the first flush */
	uint32_t roundings;		  /* already in the weights of the pending rows */
	uint16_t min_exact;		  /* see gk_max_exact_entries() */
	uint8_t batch_bits;		  /* a flush waits for 2^batch_bits pending rows */
	unsigned phase : 2;		  /* a GkStreamPhase */
	unsigned tally_pause : 3; /* flushes until tallying is tried again */
} GkStream;

extern void gk_stream_init(GkStream *stream, GkArena *arena, const GkType *type,
						   double eps, GkTails tails, uint16_t min_exact,
						   GkStreamPhase phase);
extern void gk_stream_set_spill_space(GkStream *stream, GkSpillSpace *spill);
extern void gk_stream_free(GkStream *stream);
extern void gk_stream_make_room(GkStream *stream);
extern void gk_stream_add_blob(GkStream *stream, const GkInput *input);
extern void gk_stream_add_spool(GkStream *stream, const GkSpool *rows,
								uint32_t roundings);
extern void gk_stream_stop_deferring(GkStream *stream);
extern void gk_stream_flush(GkStream *stream);
extern const GkSummary *gk_stream_summary(const GkStream *stream);
extern const GkSummary *gk_stream_absorb(GkStream *stream);
extern GkCdf gk_stream_cdf(const GkStream *stream,
						   const GkQuantileList *quantiles);

/* Returns the number of rows that have not been flushed. */
static inline size_t
gk_stream_pending(const GkStream *stream)
{
	return (size_t) gk_spool_rows(&stream->pending);
}

/*
 * Returns the summary of the flushed rows if it is in memory, or else NULL.  It
 * is valid until the next flush.
 */
static inline const GkSummary *
gk_stream_flushed_summary(const GkStream *stream)
{
	return stream->flushed ? stream->flushed->summary : NULL;
}

/* Adds a row of a fixed-width type.  The weight must be positive and finite. */
static inline void
gk_stream_add(GkStream *stream, int64_t key, double weight)
{
	GK_ASSERT(weight > 0 && isfinite(weight));

	if (!gk_spool_has_room(&stream->pending))
		gk_stream_make_room(stream);
	gk_spool_put(&stream->pending, key, weight);
}

/* Adds a row of the stream's type, whichever that is.  Any blob is copied. */
static inline void
gk_stream_add_input(GkStream *stream, const GkInput *input)
{
	if (gk_has_blobs(stream->pending.type))
		gk_stream_add_blob(stream, input);
	else
		gk_stream_add(stream, input->key, input->weight);
}

#endif /* GK_STREAM_H */
