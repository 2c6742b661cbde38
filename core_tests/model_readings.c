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

void
model_check_readings(const Truth *truth, const GkRanking *ranking,
					 const GkSummary *promise)
{
	GkReading last = ranking->roundings == 0 ? GK_CONT : GK_MID;

	CHECK(fabsl(ranking->total / truth->total - 1) <= SLACK);
	for (GkReading reading = GK_LOWER; reading <= last; reading++)
	{
		double previous = 0;

		for (int step = 0; step <= STEPS; step++)
		{
			double phi = phi_at(step);
			double error = (promise ? model_promise(promise, phi) : 0) +
						   (reading == GK_CONT ? 1 / ranking->total : 0);
			double place =
				check_answer(truth, gk_read(ranking, reading, phi), phi, error);

			CHECK(place >= previous);
			previous = place;
		}
	}
}

void
model_check_stream(Model *model, const GkStream *stream,
				   const GkRanking *ranking)
{
	GkSummary promise = {.eps = stream->eps, .tails = stream->tails};
	Truth truth = truth_of(model);
	bool has_few = truth.count <= stream->min_exact ||
				   (double) truth.count * stream->eps <= 1;

	CHECK(ranking->exact || !has_few);
	model_check_readings(&truth, ranking, ranking->exact ? NULL : &promise);
}
