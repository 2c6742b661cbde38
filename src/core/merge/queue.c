/*
 * queue.c
 *	  The merge of a sliding frame of summaries, at a few merges for each.
 *
 * Nothing can be taken out of a merge, so this is a two-stack queue.  The back,
 * where summaries arrive, has one running merge.  In the front, a summary is
 * replaced by its "suffix": its merge with all the newer summaries of the
 * front.  The result is then the merge of the oldest suffix and the back.  When
 * the front runs out, the back becomes the front.
 *
 * A suffix can be far larger than the summary that it replaces.  If no entries
 * can be deleted, the suffixes would take quadratic memory.  So a suffix is
 * made only when the summaries since the last one add up to a good part of its
 * cost.  The summaries that have no suffix are merged when a result is wanted.
 *
 * The rule on types in rules.h goes from older to newer summaries.  So a suffix
 * is made afresh where an older summary widens its type, and the back starts
 * with the type of the front.
 */
#include "core/merge/queue.h"

/*
 * The suffixes take at most this many times the memory of the summaries.  With
 * less, results would have to merge more summaries that have no suffix.
 */
#define MAX_GROWTH 4

/* One summary in the queue. */
struct GkQueued
{
	GkQueued *older; /* valid only within the back */
	GkQueued *newer;
	GkSummary *summary; /* or NULL, once it has a suffix */
	GkSummary *suffix;	/* meaningful only in the front */
};

/* Initializes an empty queue, which keeps its summaries in arena. */
void
gk_queue_init(GkQueue *queue, GkArena *arena)
{
	*queue = (GkQueue){0};
	gk_merger_init(&queue->back, arena, NULL, 0);
}

/* Adds a copy of summary as the newest.  It must not be empty. */
void
gk_queue_push(GkQueue *queue, const GkSummary *summary)
{
	GkArena *arena = queue->back.arena;
	GkQueued *item = NULL;

	if (!queue->is_append_only)
	{
		item = gk_host_alloc(arena, sizeof(GkQueued));
		*item = (GkQueued){.older = queue->newest,
						   .summary = gk_summary_deep_copy(arena, summary)};
	}
	gk_merger_add(&queue->back, summary);
	queue->length++;
	if (item == NULL)
		return;

	if (queue->newest != NULL)
		queue->newest->newer = item;
	else
		queue->oldest = item;
	queue->newest = item;
	if (queue->boundary == NULL)
		queue->boundary = item;
}

/*
 * Adds the summaries of the back to a merger, from first to the newest.  first
 * may be NULL.
 */
static void
add_from(GkMerger *merger, const GkQueued *first)
{
	for (const GkQueued *item = first; item != NULL; item = item->newer)
	{
		gk_host_check_interrupts();
		gk_merger_add(merger, item->summary);
	}
}

/*
 * Makes the back the front.  The oldest is about to go, so it gets no suffix.
 */
static void
flip_stacks(GkQueue *queue)
{
	GkMerger merger;
	size_t cost = 0; /* of the summaries since the last suffix */

	gk_merger_init(&merger, GK_SCRATCH, NULL, 0);
	for (GkQueued *item = queue->newest; item != queue->oldest;
		 item = item->older)
	{
		bool widens =
			gk_common_type(merger.type, item->summary->type) != merger.type;

		gk_host_check_interrupts();
		if (widens)
		{
			gk_merger_clear(&merger);
			add_from(&merger, item);
		}
		else
			gk_merger_add(&merger, item->summary);

		cost += gk_summary_cost(item->summary);
		item->suffix = NULL;
		if (widens || cost * MAX_GROWTH >= gk_merger_cost(&merger))
		{
			item->suffix = gk_merger_copy_result(queue->back.arena, &merger);
			cost = 0;
		}
	}

	for (GkQueued *item = queue->oldest->newer; item; item = item->newer)
		if (item->suffix != NULL)
		{
			gk_summary_free(item->summary);
			item->summary = NULL;
		}
	gk_merger_clear(&merger);
	gk_merger_clear(&queue->back);
	queue->boundary = NULL;
	queue->front_type = NULL;
}

/*
 * Returns the type of the front without its oldest summary, or NULL if it has
 * no other.  That is the type of the next suffix.
 */
static const GkType *
next_front_type(const GkQueue *queue)
{
	for (const GkQueued *item = queue->oldest->newer; item != queue->boundary;
		 item = item->newer)
	{
		if (item->summary == NULL)
			return item->suffix->type;
	}
	return NULL;
}

/* Has the back any summaries, and has none of them been cast? */
static bool
back_has_own_type(const GkQueue *queue)
{
	for (const GkQueued *item = queue->boundary; item; item = item->newer)
	{
		if (item->summary->type != queue->back.type)
			return false;
	}
	return queue->boundary != NULL;
}

/* Notes a new type of the front, and merges the back again if that matters. */
static void
set_front_type(GkQueue *queue, const GkType *type)
{
	if (type != queue->front_type && !back_has_own_type(queue))
	{
		GkMerger back;

		gk_merger_init(&back, queue->back.arena, NULL, 0);
		back.type = type;
		add_from(&back, queue->boundary);
		gk_merger_clear(&queue->back);
		queue->back = back;
	}
	queue->front_type = type;
}

/* Unlinks and frees the oldest item. */
static void
free_oldest(GkQueue *queue)
{
	GkQueued *item = queue->oldest;

	queue->oldest = item->newer;
	if (queue->oldest == NULL)
		queue->newest = NULL;
	gk_summary_free(item->summary ? item->summary : item->suffix);
	gk_host_free(item);
}

/*
 * Removes the oldest summary.  There must be one, and gk_queue_stop_holding()
 * must not have been called.
 */
void
gk_queue_pop(GkQueue *queue)
{
	GK_ASSERT(queue->length > 0 && !queue->is_append_only);

	if (queue->oldest == queue->boundary)
		flip_stacks(queue);
	set_front_type(queue, next_front_type(queue));
	free_oldest(queue);
	queue->length--;
}

/* Returns the merge of the front, or NULL if the front is empty. */
static const GkSummary *
merge_front(const GkQueue *queue)
{
	const GkQueued *item = queue->oldest;
	GkMerger merger;

	if (item == queue->boundary)
		return NULL;
	if (item->summary == NULL)
		return item->suffix;

	/* The newest of the front has a suffix. */
	gk_merger_init(&merger, GK_SCRATCH, NULL, 0);
	for (; item->summary != NULL; item = item->newer)
	{
		gk_host_check_interrupts();
		gk_merger_add(&merger, item->summary);
	}
	gk_merger_add(&merger, item->suffix);
	return gk_merger_result(&merger, NULL);
}

/*
 * Frees the single summaries, and from now on keeps only their merge.  The
 * result stays the same, but nothing can be removed any more.
 */
void
gk_queue_stop_holding(GkQueue *queue)
{
	const GkSummary *front = merge_front(queue);

	if (front != NULL)
		gk_merger_add(&queue->back, front);
	while (queue->oldest != NULL)
		free_oldest(queue);
	queue->boundary = NULL;
	queue->is_append_only = true;
}

/*
 * Returns the merge of all the summaries, or NULL if there are none.  It is
 * valid until the queue changes or scratch memory is reset.
 */
const GkSummary *
gk_queue_result(const GkQueue *queue)
{
	const GkSummary *front = merge_front(queue);
	const GkSummary *back = gk_merger_result(&queue->back, NULL);

	if (front == NULL || back == NULL)
		return front ? front : back;
	return gk_merge_pair(front, back);
}
