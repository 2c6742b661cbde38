/*
 * stream.h
 *	  Building a summary from rows, one at a time.
 */
#ifndef GK_STREAM_H
#define GK_STREAM_H

#include "core/rows/pile.h"
#include "core/summary/compress.h"

typedef struct GkBlobChunk GkBlobChunk;

/*
 * A GROUP BY may hold millions of these, so the struct is small, and all else
 * is allocated as rows arrive.  It points into itself, and must not be moved.
 */
typedef struct GkStream
{
	GkRow *next; /* where the next pending row goes */
	GkRow *end;	 /* of the buffer */
	const GkType *type;
	double eps;
	GkTails tails; /* none, unless set before the first flush */
	GkRow *pending;
	GkArena *arena;
	GkSummary *summary;		  /* NULL until the first flush */
	GkBlobChunk *chunks;	  /* blobs that the summary does not own */
	GkPile *pile;			  /* more pending rows, or NULL */
	uint32_t roundings;		  /* already in the weights of pending rows */
	uint16_t min_exact;		  /* see gk_exact_limit() */
	unsigned rule : 1;		  /* a GkRule */
	unsigned tally_pause : 3; /* flushes before tallying is tried again */
	bool lossy : 1;			  /* have there been too many values to be exact? */
	bool may_pile : 1;		  /* see gk_stream_allow_pile() */
	GkRow first_row;		  /* pending, until there is a second */
} GkStream;

extern void gk_stream_init(GkStream *stream, GkArena *arena, const GkType *type,
						   double eps, uint16_t min_exact, GkRule rule);
extern void gk_stream_allow_pile(GkStream *stream);
extern void gk_stream_unpile(GkStream *stream);
extern void gk_stream_make_room(GkStream *stream);
extern void gk_stream_add_blob(GkStream *stream, int64_t key, const void *data,
							   size_t size, double weight);
extern void gk_stream_flush(GkStream *stream);
extern const GkSummary *gk_stream_read(const GkStream *stream);
extern const GkSummary *gk_stream_settle(GkStream *stream);
extern GkRanking gk_stream_ranking(GkStream *stream, size_t questions);

/* In the buffer alone. */
static inline size_t
gk_stream_pending(const GkStream *stream)
{
	return (size_t) (stream->next - stream->pending);
}

static inline size_t
gk_stream_piled(const GkStream *stream)
{
	return stream->pile ? stream->pile->rows : 0;
}

/* All the rows that are not in the summary. */
static inline size_t
gk_stream_unsorted(const GkStream *stream)
{
	return gk_stream_piled(stream) + gk_stream_pending(stream);
}

/* Are all its rows as they came, and fit for selection? */
static inline bool
gk_stream_is_raw(const GkStream *stream)
{
	return stream->may_pile && stream->summary == NULL;
}

/* The rows of a raw stream. */
static inline GkChunk
gk_stream_rows(const GkStream *stream)
{
	return (GkChunk){stream->pile ? stream->pile->newest : NULL,
					 stream->pending, gk_stream_pending(stream)};
}

static inline bool
gk_stream_has_room(const GkStream *stream)
{
	return stream->next < stream->end;
}

/* Adds a row of a fixed-width type.  The weight is positive and finite. */
static inline void
gk_stream_add(GkStream *stream, int64_t key, double weight)
{
	if (!gk_stream_has_room(stream))
		gk_stream_make_room(stream);
	*stream->next++ = (GkRow){.key = key, .weight = weight};
}

/* Adds a row of any type, copying its blob. */
static inline void
gk_stream_add_value(GkStream *stream, GkValue value, double weight)
{
	if (value.blob == NULL)
		gk_stream_add(stream, value.key, weight);
	else
		gk_stream_add_blob(stream, value.key, value.blob->data,
						   value.blob->size, weight);
}

#endif /* GK_STREAM_H */
