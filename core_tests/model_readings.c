/*
 * model_readings.c
 *	  Each way of reading against the exact model.
 */
#include "model.h"

#include "core/read/reading.h"

#define STEPS 40

/* Rising from 0 to 1, unevenly in the middle and crowding towards both ends. */
static double
phi_at(int step)
{
	int from_end = step < STEPS / 2 ? step : STEPS - step;
	double tail = from_end < 10 ? 0.05 * pow(0.3, 10 - from_end)
								: 0.045 * (from_end - 9 + random_fraction());

	if (step == STEPS / 2 || from_end == 0)
		return (double) step / STEPS;
	return step < STEPS / 2 ? tail : 1 - tail;
}

/*
 * Whatever lies between the answer's two ends must be within the error.
 * Returns its place among the distinct values.
 */
static double
check_answer(const Truth *truth, GkAnswer answer, double phi, double error)
{
	size_t low = index_of(truth, answer.low);
	size_t high = index_of(truth, answer.high);

	CHECK(low <= high && answer.fraction >= 0 && answer.fraction <= 1);
	CHECK(truth->shares[low + 1] >= phi - error - SLACK);
	CHECK(truth->shares[high] <= phi + error + SLACK);
	CHECK(phi > 0 || high == 0);
	CHECK(phi < 1 || low == truth->count - 1);
	return (double) low + answer.fraction * (double) (high - low);
}

static void
check_reading(const Truth *truth, const GkRanking *ranking,
			  const GkQuestions *questions, const GkSummary *promise)
{
	double previous = 0;

	CHECK(fabsl(ranking->total / truth->total - 1) <= SLACK);
	if (questions->reading == GK_CONT && ranking->roundings > 0)
		return;
	for (size_t i = 0; i < questions->count; i++)
	{
		double phi = questions->phis[i];
		double error = (promise ? model_promise(promise, phi) : 0) +
					   (questions->reading == GK_CONT ? 1 / ranking->total : 0);
		double place = check_answer(
			truth, gk_read(ranking, questions->reading, phi), phi, error);

		CHECK(place >= previous);
		previous = place;
	}
}

static GkQuestions
all_steps(GkReading reading, double phis[STEPS + 1])
{
	for (int step = 0; step <= STEPS; step++)
		phis[step] = phi_at(step);
	return (GkQuestions){reading, phis, STEPS + 1};
}

void
model_check_readings(const Truth *truth, const GkRanking *ranking,
					 const GkSummary *promise)
{
	for (GkReading reading = GK_LOWER; reading <= GK_CONT; reading++)
	{
		double phis[STEPS + 1];
		GkQuestions questions = all_steps(reading, phis);

		check_reading(truth, ranking, &questions, promise);
	}
}

/* A few questions are answered in another way than many. */
static void
check_ranker(const Truth *truth, Ranker ranker, void *source,
			 const GkSummary *promise)
{
	for (int trial = 0; trial < 2 * (GK_CONT + 1); trial++)
	{
		double phis[STEPS + 1];
		GkQuestions questions = all_steps(trial / 2, phis);
		GkRanking ranking;

		if (trial % 2 == 1)
		{
			questions.count = 1 + random_below(3);
			questions.phis += random_below(STEPS + 2 - questions.count);
		}
		ranking = ranker(source, &questions);
		CHECK(ranking.exact || promise != NULL);
		check_reading(truth, &ranking, &questions,
					  ranking.exact ? NULL : promise);
	}
}

static GkRanking
rank_stream(void *stream, const GkQuestions *questions)
{
	return gk_stream_ranking(stream, questions);
}

void
model_check_stream(Model *model, GkStream *stream, Ranker ranker, void *source)
{
	GkSummary promise = {.eps = stream->eps, .tails = stream->tails};
	Truth truth = truth_of(model);
	bool has_few = truth.count <= stream->min_exact ||
				   (double) truth.count * stream->eps <= 1;

	check_ranker(&truth, ranker ? ranker : rank_stream,
				 ranker ? source : stream, has_few ? NULL : &promise);
}

static GkRanking
rank_pile(void *source, const GkQuestions *questions)
{
	const GkPile *pile = source;

	return gk_select(&pile->rows, pile->roundings, questions);
}

void
model_check_pile(Model *model, GkPile *pile)
{
	Truth truth = truth_of(model);

	check_ranker(&truth, rank_pile, pile, NULL);
}
