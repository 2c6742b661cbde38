/*
 * fuzz_decode.c
 *	  Whatever the decoder accepts must be safe for all the rest of the core.
 *
 * An input is tried as text, as sealed bytes, and as an encoding without its
 * checksum: the fuzzer cannot guess checksums, but an attacker can.
 */
#include <stdlib.h>

#include "core/merge/pair.h"
#include "core/merge/steps.h"
#include "core/query/distance.h"
#include "core/query/method.h"
#include "core/query/query.h"
#include "core/summary/scale.h"
#include "pg/summary/envelope.h"

#include "model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static double
key_as_number(const GkType *type, GkValue value, void *arg)
{
	(void) arg;
	return type->code == GK_FLOAT64 ? gk_key_to_double(value.key)
									: (double) value.key;
}

static double
distance_from_zero(GkValue value, void *arg)
{
	(void) arg;
	return fabs((double) value.key);
}

static void
read_every_way(const GkSummary *summary)
{
	GkCdf cdf = gk_summary_cdf(summary);

	for (GkMethod method = GK_LOWER; method <= GK_HAZEN; method++)
	{
		GkValue previous = summary->entries[0].value;

		if (method == GK_CONT && !gk_has_integral_weights(summary))
			continue;
		for (int i = 0; i <= 8; i++)
		{
			GkAnswer answer = gk_find_quantile(&cdf, method, i / 8.0);

			CHECK(gk_compare(summary->type, previous, answer.low) <= 0);
			CHECK(gk_compare(summary->type, answer.low, answer.high) <= 0);
			CHECK(answer.fraction >= 0 && answer.fraction <= 1);
			previous = answer.low;
		}
	}
	CHECK(gk_median_distance(summary, summary->count / 2, distance_from_zero,
							 NULL) >= 0);
	CHECK(gk_ks_distance(summary, summary, host_compare, NULL) == 0);
}

static void
ask_everything(const GkSummary *summary)
{
	const GkType *type = summary->type;
	GkValue previous = summary->entries[0].value;
	double rank = 0;

	CHECK(gk_summary_validate(summary) == NULL);
	CHECK(gk_error(summary) >= 0 && gk_error(summary) <= summary->eps);
	CHECK(gk_compare(type, lower_quantile(summary, 0), previous) == 0);

	for (int i = 1; i <= 16; i++)
	{
		GkValue answer = lower_quantile(summary, i / 16.0);
		GkBounds bounds = gk_quantile_bounds(summary, i / 16.0);

		CHECK(gk_compare(type, previous, answer) <= 0);
		CHECK(gk_compare(type, bounds.low, answer) <= 0);
		CHECK(gk_compare(type, answer, bounds.high) <= 0);
		CHECK(gk_error_at(summary, i / 16.0) <= gk_error(summary));
		previous = answer;
	}
	for (size_t i = 0; i < summary->count; i++)
	{
		CHECK(gk_position(summary, summary->entries[i].value) == i + 1);
		CHECK(gk_rank_at(summary, i + 1) >= rank);
		rank = gk_rank_at(summary, i + 1);
	}
	CHECK(rank == 1);
	read_every_way(summary);
	CHECK(isfinite(gk_trimmed_mean(summary, 0.1, 0.7, key_as_number, NULL)) ||
		  type->code == GK_FLOAT64);
}

/* Merging and scaling may overflow, which is an error but no fault. */
static void
merge_with_itself(const GkSummary *summary)
{
	jmp_buf catcher;
	const GkSummary *inputs[12];
	const GkSummary *merged;

	host_catcher = &catcher;
	switch (setjmp(catcher))
	{
		case 0:
			ask_everything(round_trip(gk_union(summary, summary)));
			for (int i = 0; i < 12; i++)
				inputs[i] = summary;
			merged = merge_collected(inputs, 12);
			ask_everything(round_trip(merged));
			ask_everything(round_trip(gk_settle(merged, true)));
			if (!gk_has_blobs(summary->type))
				ask_everything(round_trip(gk_merge_steps(summary, inputs, 12)));
			ask_everything(round_trip(gk_scale(summary, 3)));
			ask_everything(round_trip(gk_scale(summary, 1e-300)));
			break;
		case HOST_FAILED(GK_WEIGHT_UNDERFLOW):
		case HOST_FAILED(GK_WEIGHT_OVERFLOW):
		case HOST_FAILED(GK_COUNT_OVERFLOW):
			break;
		default:
			abort();
	}
	host_catcher = NULL;
}

static void
exercise(const GkSummary *summary, GkBytes source)
{
	GkBytes again = gk_encode(summary);

	CHECK(again.size == source.size);
	CHECK(memcmp(again.data, source.data, source.size) == 0);
	ask_everything(summary);
	ask_everything(
		round_trip(gk_compress(summary, fmax(summary->eps, 0.5), 0)));
	merge_with_itself(summary);
}

static void
try_sealed(GkBytes sealed)
{
	char problem[GK_PROBLEM_SIZE] = "";
	GkSummary *summary = gk_envelope_open(sealed, host_find_type, problem);

	CHECK((summary == NULL) == (problem[0] != '\0'));
	if (summary != NULL)
		exercise(summary, (GkBytes){sealed.data,
									sealed.size - GK_ENVELOPE_CHECKSUM_SIZE});
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = gk_host_alloc(GK_SCRATCH, size + 1);
	uint8_t *sealed =
		gk_host_alloc(GK_SCRATCH, size + GK_ENVELOPE_CHECKSUM_SIZE);
	GkBytes bytes = {data, size};

	try_sealed(bytes);

	gk_envelope_seal(bytes, sealed);
	CHECK(gk_envelope_from_text(gk_envelope_to_text((GkBytes){
									sealed, size + GK_ENVELOPE_CHECKSUM_SIZE}),
								&bytes));
	CHECK(bytes.size == size + GK_ENVELOPE_CHECKSUM_SIZE);
	CHECK(memcmp(bytes.data, sealed, bytes.size) == 0);
	try_sealed(bytes);

	memcpy(text, data, size);
	text[size] = '\0';
	if (gk_envelope_from_text(text, &bytes))
		try_sealed(bytes);

	host_reset(GK_SCRATCH);
	host_reset(host_arena);
	return 0;
}
