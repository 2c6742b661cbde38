/*
 * frame.h
 *	  The rows of a window's frame, ready for a quantile after each change.
 */
#ifndef GK_FRAME_H
#define GK_FRAME_H

#include "core/rows/exact.h"
#include "core/stream/stream.h"
#include "core/window/tree.h"

/*
 * A frame that rows leave, oldest first.  It holds all its rows, and is exact.
 */
typedef struct GkSlidingFrame
{
	GkTree tree;
	GkArena *blob_arena;
} GkSlidingFrame;

/* A frame that only grows: an index on a stream that does not spill. */
typedef struct GkRunningFrame
{
	GkTree tree;
	uint64_t seen;		 /* the stream's rows at the last result */
	uint64_t summarized; /* the rows of the summary that is in the tree */
	GkMark indexed;		 /* the pending rows up to here are in it too */
} GkRunningFrame;

extern void gk_sliding_init(GkSlidingFrame *frame, GkArena *arena,
							GkArena *blob_arena, const GkType *type);
extern void gk_sliding_add(GkSlidingFrame *frame, GkValue value, double weight);
extern bool gk_sliding_remove(GkSlidingFrame *frame, GkValue value);

extern void gk_running_init(GkRunningFrame *frame, const GkSpool *rows);
extern bool gk_running_copy_rows(GkRunningFrame *frame,
								 const GkExactRows *exact, GkStream *stream);
extern GkCdf gk_running_cdf(GkRunningFrame *frame, GkStream *stream,
							const GkQuantileList *quantiles);

#endif /* GK_FRAME_H */
