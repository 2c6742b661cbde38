/*
 * model.c
 *	  The naive exact model that summaries are held against.
 *
 * It works from the definitions, with shares of the total weight.  SLACK covers
 * the rounding of the summary's sums and of its own.
 */
#include "model.h"

#include <stdlib.h>

#include "core/format/codec.h"
#include "core/query/query.h"

void
model_add(Model *model, int64_t value, double weight)
{
	if (model->count == model->capacity)
	{
		model->capacity = 2 * model->capacity + 16;
		model->rows = realloc(model->rows, model->capacity * sizeof(ModelRow));
		CHECK(model->rows != NULL);
	}
	model->rows[model->count++] = (ModelRow){value, weight};
}

void
model_add_all(Model *model, const Model *other)
{
	for (size_t i = 0, count = other->count; i < count; i++)
		model_add(model, other->rows[i].value, other->rows[i].weight);
}

void
model_clear(Model *model)
{
	free(model->rows);
	*model = (Model){0};
}

static int
compare_rows(const void *a, const void *b)
{
	int64_t x = ((const ModelRow *) a)->value;
	int64_t y = ((const ModelRow *) b)->value;

	return (x > y) - (x < y);
}

/* In scratch memory.  This sorts the model's rows. */
Truth
truth_of(Model *model)
{
	Truth truth = {
		.values = gk_host_alloc(GK_SCRATCH, model->count * sizeof(int64_t)),
		.shares =
			gk_host_alloc(GK_SCRATCH, (model->count + 1) * sizeof(double))};
	long double sum = 0;

	qsort(model->rows, model->count, sizeof(ModelRow), compare_rows);
	for (size_t i = 0; i < model->count; i++)
		truth.total += model->rows[i].weight;

	truth.shares[0] = 0;
	for (size_t i = 0; i < model->count; i++)
	{
		if (i == 0 || model->rows[i].value != model->rows[i - 1].value)
			truth.values[truth.count++] = model->rows[i].value;
		sum += model->rows[i].weight;
		truth.shares[truth.count] = (double) (sum / truth.total);
	}
	return truth;
}

/* Fails unless the value is one of the inputs. */
size_t
index_of(const Truth *truth, GkValue value)
{
	ModelRow wanted = {.value = host_number(value)};
	const int64_t *found = bsearch(&wanted, truth->values, truth->count,
								   sizeof(int64_t), compare_rows);

	CHECK(found != NULL);
	return (size_t) (found - truth->values);
}

double
model_allowed_error(const GkSummary *summary, double phi)
{
	double tail = fmin(phi, 1 - phi);

	/* The float may have been rounded up. */
	if (tail <
		(phi < 0.5 ? summary->tails.low : summary->tails.high) * (1 - 1e-6))
		return summary->eps;
	return summary->eps * fmin(1, 10 * tail + 0.0001);
}

static void
fed(GkValue made, Model *model, int64_t value, double weight)
{
	if (made.blob != NULL)
		gk_host_free((void *) made.blob);
	if (model != NULL)
		model_add(model, value, weight);
}

void
feed(GkStream *stream, Model *model, int64_t value, double weight)
{
	GkValue made = host_value(stream->pending.type, value);
	GkInput input = gk_input(made, weight);

	gk_stream_add_input(stream, &input);
	fed(made, model, value, weight);
}

void
feed_exact(GkExactRows *exact, Model *model, int64_t value, double weight)
{
	GkValue made = host_value(exact->rows.type, value);
	GkInput input = gk_input(made, weight);

	gk_exact_add(exact, &input);
	fed(made, model, value, weight);
}

GkTails
random_tails(void)
{
	GkTails tails = GK_NO_TAILS;
	uint64_t kind = random_below(4);

	if (kind == 0)
	{
		gk_tails_cover(&tails, pow(random_fraction(), 6));
		gk_tails_cover(&tails, 1 - pow(random_fraction(), 6));
	}
	return kind >= 2 ? GK_FULL_TAILS : tails;
}

GkSummary *
finish(const GkStream *stream)
{
	const GkSummary *draft = gk_compress_final(gk_stream_summary(stream), 0);

	return gk_summary_deep_copy(host_arena, draft);
}

GkValue
lower_quantile(const GkSummary *summary, double phi)
{
	GkCdf cdf = gk_summary_cdf(summary);

	return gk_find_quantile(&cdf, GK_LOWER, phi).low;
}

GkSummary *
round_trip(const GkSummary *summary)
{
	char problem[GK_PROBLEM_SIZE];
	GkBytes bytes = gk_encode(summary);
	GkSummary *decoded = gk_decode(bytes, host_find_type, problem);
	GkBytes again;

	CHECK(decoded != NULL && decoded->count == summary->count);
	CHECK(decoded->eps == summary->eps && decoded->rows == summary->rows);
	CHECK(gk_has_tails(decoded) == gk_has_tails(summary));
	CHECK(decoded->streams == summary->streams);
	CHECK(decoded->roundings == summary->roundings);
	for (size_t i = 0; i < summary->count; i++)
	{
		const GkEntry *a = &summary->entries[i];
		const GkEntry *b = &decoded->entries[i];

		CHECK(gk_compare(summary->type, a->value, b->value) == 0);
		CHECK(a->below == b->below && a->upto == b->upto);
	}

	again = gk_encode(decoded);
	CHECK(again.size == bytes.size);
	CHECK(memcmp(again.data, bytes.data, bytes.size) == 0);
	return decoded;
}

void
collect(GkCollector *collector, const GkSummary *input)
{
	GkBytes stored = gk_encode(input);

	if (gk_collector_is_full(collector))
		gk_collector_flush(collector);
	gk_collector_add(collector, stored);
}

const GkSummary *
merge_collected(const GkSummary *const *inputs, size_t count)
{
	GkCollector collector;

	gk_collector_init(&collector, GK_SCRATCH, NULL);
	for (size_t i = 0; i < count; i++)
		collect(&collector, inputs[i]);
	return gk_collector_result(&collector);
}
