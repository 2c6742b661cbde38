/*
 * queue.h
 *	  The merge of a sliding frame of summaries, at a few merges for each.
 */
#ifndef GK_QUEUE_H
#define GK_QUEUE_H

#include "core/merge/merger.h"

typedef struct GkQueued GkQueued;

/* A list of summaries from oldest to newest: first the front, then the back. */
typedef struct GkQueue
{
	GkQueued *oldest;
	GkQueued *newest;
	GkQueued *boundary; /* the oldest of the back, or NULL */
	GkMerger back;
	const GkType *front_type; /* of the front's merge, or NULL if it is empty */
	size_t length;
	bool is_append_only; /* see gk_queue_stop_holding() */
} GkQueue;

extern void gk_queue_init(GkQueue *queue, GkArena *arena);
extern void gk_queue_push(GkQueue *queue, const GkSummary *summary);
extern void gk_queue_pop(GkQueue *queue);
extern void gk_queue_stop_holding(GkQueue *queue);
extern const GkSummary *gk_queue_result(const GkQueue *queue);

#endif /* GK_QUEUE_H */
