/*
 * model.h
 *	  The naive exact model that summaries are held against: every row, sorted.
 */
#ifndef TEST_MODEL_H
#define TEST_MODEL_H

#include "core/merge/collector.h"
#include "core/rows/exact.h"
#include "core/stream/stream.h"

#include "host.h"
#include "inputs.h"

typedef struct ModelRow
{
	int64_t value;
	double weight;
} ModelRow;

typedef struct Model
{
	ModelRow *rows;
	size_t count;
	size_t capacity;
	bool may_be_inexact; /* even with few distinct values */
} Model;

#define SLACK 1e-11

/* The distinct values, and the share of the weight in the first n of them. */
typedef struct Truth
{
	int64_t *values;
	double *shares;
	size_t count;
	long double total;
} Truth;

extern void model_add(Model *model, int64_t value, double weight);
extern void model_add_all(Model *model, const Model *other);
extern void model_clear(Model *model);

extern Truth truth_of(Model *model);
extern size_t index_of(const Truth *truth, GkValue value);

/* The rank error allowed at phi, as docs/guarantee.md states it. */
extern double model_allowed_error(const GkSummary *summary, double phi);

/* None, all, or those for two random values of phi. */
extern GkTails random_tails(void);

/* Adds a row to a stream, and then to the model unless that is NULL. */
extern void feed(GkStream *stream, Model *model, int64_t value, double weight);
extern void feed_exact(GkExactRows *exact, Model *model, int64_t value,
					   double weight);

/* A summary as gk_summary() would store it, in host_arena. */
extern GkSummary *finish(const GkStream *stream);

/*
 * Adds an input to a collector as gk_merge() does, flushing first if it is
 * full.
 */
extern void collect(GkCollector *collector, const GkSummary *input);

/* Returns the result of collecting the inputs, before it is settled. */
extern const GkSummary *merge_collected(const GkSummary *const *inputs,
										size_t count);

/* The answer of gk_quantile() in SQL. */
extern GkValue lower_quantile(const GkSummary *summary, double phi);

/* Encodes and decodes, checking that nothing changes. */
extern GkSummary *round_trip(const GkSummary *summary);

#endif /* TEST_MODEL_H */
