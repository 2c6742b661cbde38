/*
 * model_frame.c
 *	  Sliding frames and queues, each beside a plain list of its rows.
 */
#include "model_frame.h"

void
sliding_add(SlidingPair *pair, int64_t number, double weight)
{
	GkValue value = host_value(pair->frame.tree.type, number);

	gk_sliding_add(&pair->frame, value, weight);
	model_add(&pair->rows, number, weight);
}

void
sliding_remove(SlidingPair *pair)
{
	GkValue value =
		host_value(pair->frame.tree.type, pair->rows.rows[pair->left].value);

	CHECK(gk_sliding_remove(&pair->frame, value));
	pair->left++;
}

/* A copy, since checking a model sorts it. */
static Model
rows_from(const Model *all, size_t first)
{
	Model model = {.may_be_inexact = all->may_be_inexact};

	for (size_t i = first; i < all->count; i++)
		model_add(&model, all->rows[i].value, all->rows[i].weight);
	return model;
}

void
sliding_check(const SlidingPair *pair)
{
	Model model = rows_from(&pair->rows, pair->left);

	CHECK(pair->frame.tree.rows == model.count);
	if (model.count > 0)
	{
		GkCdf cdf = gk_tree_cdf(&pair->frame.tree);
		Truth truth = truth_of(&model);

		model_check_methods(&truth, &cdf, NULL);
	}
	model_clear(&model);
}

void
queue_push(QueuePair *pair, const GkSummary *summary, const Model *rows)
{
	CHECK(pair->pushed < MAX_QUEUED);
	gk_queue_push(&pair->queue, summary);
	model_add_all(&pair->rows, rows);
	pair->starts[++pair->pushed] = pair->rows.count;
}

void
queue_pop(QueuePair *pair)
{
	gk_queue_pop(&pair->queue);
	pair->popped++;
}

void
queue_check(const QueuePair *pair)
{
	const GkSummary *summary = gk_queue_result(&pair->queue);
	Model model = rows_from(&pair->rows, pair->starts[pair->popped]);

	CHECK(pair->queue.length == pair->pushed - pair->popped);
	CHECK((summary == NULL) == (model.count == 0));
	if (summary != NULL)
		model_check(&model, summary);
	model_clear(&model);
}

void
running_start(RunningGroup *group, GkSpillSpace *spill)
{
	gk_running_init(&group->frame, &group->stream.pending);
	group->is_exact = spill != NULL;
	if (group->is_exact)
		gk_exact_init(&group->exact, spill, group->stream.pending.type);
}

void
running_add(RunningGroup *group, Model *model, int64_t value, double weight)
{
	if (group->is_exact)
		feed_exact(&group->exact, model, value, weight);
	else
		feed(&group->stream, model, value, weight);
}

GkCdf
running_cdf(void *source, const GkQuantileList *quantiles)
{
	RunningGroup *group = source;
	GkStream stream = group->stream;

	if (group->is_exact)
	{
		if (!gk_running_copy_rows(&group->frame, &group->exact, &stream))
			return gk_select(&group->exact.rows, group->exact.roundings,
							 quantiles);
		group->stream = stream;
		group->is_exact = false;
		gk_exact_free(&group->exact);
	}
	return gk_running_cdf(&group->frame, &group->stream, quantiles);
}

void
running_read(RunningGroup *group)
{
	running_cdf(group, &(GkQuantileList){GK_MID, &(double){0.5}, 1});
}
