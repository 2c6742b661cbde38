/*
 * model_frame.h
 *	  Sliding frames and queues, each beside a plain list of its rows.
 *
 * An operation that raises an error leaves the list as it was.
 */
#ifndef TEST_MODEL_FRAME_H
#define TEST_MODEL_FRAME_H

#include "core/window/frame.h"
#include "core/merge/queue.h"

#include "model_checks.h"

#define MAX_QUEUED 600

typedef struct SlidingPair
{
	GkSlidingFrame frame;
	Model rows;	 /* all that ever entered */
	size_t left; /* how many of those have left */
} SlidingPair;

typedef struct QueuePair
{
	GkQueue queue;
	Model rows;
	size_t starts[MAX_QUEUED + 1]; /* of each summary's rows */
	size_t pushed;
	size_t popped;
} QueuePair;

extern void sliding_add(SlidingPair *pair, int64_t number, double weight);
extern void sliding_remove(SlidingPair *pair);
extern void sliding_check(const SlidingPair *pair);

extern void queue_push(QueuePair *pair, const GkSummary *summary,
					   const Model *rows);
extern void queue_pop(QueuePair *pair);
extern void queue_check(const QueuePair *pair);

/* A running frame, over exact rows until they are copied to the stream. */
typedef struct RunningGroup
{
	GkRunningFrame frame;
	GkStream stream;
	GkExactRows exact;
	bool is_exact;
} RunningGroup;

/* Starts a group whose stream is set up.  With spill, it starts out exact. */
extern void running_start(RunningGroup *group, GkSpillSpace *spill);
extern void running_add(RunningGroup *group, Model *model, int64_t value,
						double weight);
extern GkCdf running_cdf(void *group, const GkQuantileList *quantiles);
extern void running_read(RunningGroup *group);

#endif /* TEST_MODEL_FRAME_H */
