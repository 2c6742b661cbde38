/*
 * select.c
 *	  Reading exact quantiles from rows that are in no order.
 *
 * A pass over a file must serve every question at once.  So each is first put
 * to a ranking that only notes what it is asked to find.  Those targets are
 * searched for together, and the real ranking looks up their hits.
 */
#include "core/select/select.h"

#include "core/select/target.h"

/* Its hit reaches nothing, so that a reading goes on to ask all that it can. */
static GkHit
note_target(const GkRanking *ranking, double target)
{
	GkTargets *targets = (GkTargets *) ranking->source;

	targets->items[targets->count++].weight =
		gk_target_weight(ranking->total, target);
	return (GkHit){.upto = -1};
}

static GkHit
look_up_hit(const GkRanking *ranking, double target)
{
	const GkTargets *targets = ranking->source;
	double weight = gk_target_weight(ranking->total, target);
	size_t low = 0;

	for (size_t span = targets->count; span > 1; span -= span / 2)
		low += targets->items[low + span / 2].weight <= weight ? span / 2 : 0;
	return targets->items[low].hit;
}

static void
sort_targets(GkTargets *targets)
{
	static const GkType doubles = {.code = GK_FLOAT64};
	GkTarget *items = targets->items;
	size_t ascending = 1;
	GkRow *keys;
	GkRow *sorted;

	while (ascending < targets->count &&
		   items[ascending - 1].weight <= items[ascending].weight)
		ascending++;
	if (ascending >= targets->count)
		return;

	keys = gk_host_alloc(GK_SCRATCH, targets->count * sizeof(GkRow));
	for (size_t i = 0; i < targets->count; i++)
		keys[i] = (GkRow){.key = gk_double_to_key(items[i].weight)};
	sorted = gk_sort_rows(&doubles, keys, targets->count);
	for (size_t i = 0; i < targets->count; i++)
		items[i].weight = gk_key_to_double(sorted[i].key);
	gk_host_free(sorted);
	gk_host_free(keys);
}

/* A ranking whose source is the targets, which have no hits yet. */
static GkRanking
ranking_for(const GkSpool *rows, GkWeighing weighing, uint64_t roundings,
			const GkQuestions *questions)
{
	uint64_t count = gk_spool_rows(rows);
	size_t most =
		questions->count * (gk_reading_blends(questions->reading) ? 2 : 1);
	GkTargets *targets =
		gk_host_alloc(GK_SCRATCH, sizeof(GkTargets) + most * sizeof(GkTarget));
	GkRanking ranking = {.find = note_target,
						 .source = targets,
						 .type = rows->type,
						 .total = gk_sum_total(weighing.total),
						 .roundings = roundings,
						 .exact = true};

	if (!isfinite(ranking.total))
		gk_host_fail(GK_WEIGHT_OVERFLOW);
	if (weighing.has_fractions || ranking.total >= GK_WHOLE_LIMIT)
		ranking.roundings +=
			count < GK_SEARCH_ROUNDINGS ? count : GK_SEARCH_ROUNDINGS;

	*targets = (GkTargets){.items = (GkTarget *) (targets + 1)};
	for (size_t i = 0; i < questions->count; i++)
	{
		gk_poll(i);
		gk_read(&ranking, questions->reading, questions->phis[i]);
	}
	sort_targets(targets);
	ranking.find = look_up_hit;
	return ranking;
}

static GkRanking
select_gathered(const GkSpool *rows, uint64_t roundings,
				const GkQuestions *questions)
{
	GkRows all = gk_spool_gather(rows);
	GkWeighing weighing = {0};
	GkRanking ranking;

	gk_weigh(&weighing, rows->type, all.rows, all.count);
	ranking = ranking_for(rows, weighing, roundings, questions);
	gk_search_array(rows->type, all.rows, all.count,
					*(const GkTargets *) ranking.source);
	gk_rows_free(all);
	return ranking;
}

/*
 * A ranking in scratch memory that can answer these questions, and no others.
 * There must be rows.  Their weights have been rounded so many times.
 */
GkRanking
gk_select(const GkSpool *rows, uint64_t roundings, const GkQuestions *questions)
{
	GkSurvey survey;
	GkRanking ranking;

	if (gk_can_gather(rows))
		return select_gathered(rows, roundings, questions);

	survey = gk_survey(rows, questions->count);
	ranking = ranking_for(rows, survey.weighing, roundings, questions);
	gk_narrow(rows, &survey.sample, *(const GkTargets *) ranking.source);
	return ranking;
}
