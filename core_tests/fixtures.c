/*
 * fixtures.c
 *	  Decodes the frozen summaries of sql_tests/format_v1*.sql, given as files,
 *	  on machines for which there is no server to try them in.
 */
#include <stdio.h>

#include "core/format/codec.h"

#include "model.h"

#define CHECKSUM_SIZE 4

/* The key of the third of each fixture's four values. */
static const int64_t third_keys[GK_LAST_TYPE_CODE + 1] = {
	[GK_INT16] = 7,
	[GK_INT32] = 7,
	[GK_INT64] = INT64_C(999999999999999999),
	[GK_FLOAT32] = 0x3DCCCCCD, /* 0.1 */
	[GK_FLOAT64] = INT64_C(0x3FB999999999999A),
	[GK_DATE] = 7364,				  /* 2020-02-29 */
	[GK_TIME] = INT64_C(45296000000), /* 12:34:56 */
	[GK_TIMESTAMP] = INT64_C(7364) * 86400000000 + 45296000000,
	[GK_TIMESTAMPTZ] = INT64_C(7364) * 86400000000 + 45296000000,
};

/* Only the server can order these blobs, so take them as they come. */
static GkValue
load_in_order(const GkType *type, GkBytes stored)
{
	static int64_t loaded;

	return (GkValue){
		loaded++, host_find_type(type->code)->from_stored(type, stored).blob};
}

static const GkType *
find_type(GkTypeCode code)
{
	static GkType type;

	type = *host_find_type(code);
	type.from_stored = load_in_order;
	return &type;
}

static void
check_fixture(GkBytes bytes)
{
	static const double uptos[2][4] = {{1, 4, 7, 10}, {1, 3, 6, 10}};
	static const double belows[2][4] = {{0, 3, 5, 9}, {0, 1, 3, 6}};
	char problem[GK_PROBLEM_SIZE];
	const GkSummary *summary = gk_decode(bytes, find_type, problem);
	bool exact = bytes.data[3] & GK_FLAG_EXACT;
	double unit = bytes.data[3] & GK_FLAG_ROUNDED ? 0.125 : 1;
	GkBytes again;

	CHECK(summary != NULL && summary->count == 4 &&
		  summary->eps == (double) 0.2);
	CHECK(gk_has_tails(summary) == (bytes.data[3] >= GK_FLAG_TAILS));
	for (int i = 0; i < 4; i++)
	{
		CHECK(summary->entries[i].upto == uptos[exact][i] * unit);
		CHECK(summary->entries[i].below == belows[exact][i] * unit);
	}
	CHECK(gk_has_blobs(summary->type) ||
		  summary->entries[2].value.key == third_keys[summary->type->code]);

	again = gk_encode(summary);
	CHECK(again.size == bytes.size &&
		  memcmp(again.data, bytes.data, bytes.size) == 0);
}

int
main(int argc, char **argv)
{
	for (int arg = 1; arg < argc; arg++)
	{
		uint8_t sealed[1000];
		FILE *file = fopen(argv[arg], "rb");
		size_t size;

		snprintf(host_context, sizeof(host_context), "%s", argv[arg]);
		CHECK(file != NULL);
		size = fread(sealed, 1, sizeof(sealed), file);
		CHECK(fclose(file) == 0 && size > CHECKSUM_SIZE);
		check_fixture((GkBytes){sealed, size - CHECKSUM_SIZE});
	}
	printf("fixtures: %d passed, 0 failed\n", argc - 1);
	return argc < 2;
}
