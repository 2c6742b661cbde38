/*
 * search.c
 *	  Finding the slots of many rows at once.
 *
 * A binary search waits for one load after another.  Here several run in step
 * and without branches, over a dense copy of the keys, so that the processor
 * always has independent loads to get on with.
 */
#include "batch.h"

#define LANES 8

/* keys[count] is a sentinel, so that the search may end there. */
static inline void
search_lanes(const int64_t *keys, size_t count, const GkRow *rows, int lanes,
			 GkSlot *slots)
{
	size_t low[LANES] = {0};

	for (size_t span = count + 1; span > 1; span -= span / 2)
	{
		size_t half = span / 2;

#pragma GCC unroll 8
		for (int lane = 0; lane < lanes; lane++)
			low[lane] = keys[low[lane] + half - 1] < rows[lane].key
							? low[lane] + half
							: low[lane];
	}
#pragma GCC unroll 8
	for (int lane = 0; lane < lanes; lane++)
		slots[lane] =
			(GkSlot) (2 * low[lane] + (keys[low[lane]] == rows[lane].key));
}

/* The slot of a row whose key is that of the entries from first to end - 1. */
static GkSlot
break_tie(const GkSummary *summary, size_t first, size_t end, const GkRow *row)
{
	const GkType *type = summary->type;

	while (first < end)
	{
		size_t middle = first + (end - first) / 2;
		int order =
			type->compare(type, row->blob, summary->entries[middle].value.blob);

		if (order == 0)
			return (GkSlot) (2 * middle + 1);
		if (order < 0)
			end = middle;
		else
			first = middle + 1;
	}
	return (GkSlot) (2 * first);
}

/* Corrects the slots of the rows that matched an entry by their key alone. */
static void
break_ties(const GkSummary *summary, const int64_t *keys, const GkRow *rows,
		   size_t count, GkSlot *slots)
{
	size_t entries = summary->count;
	uint32_t *ends = gk_host_alloc(GK_SCRATCH, (entries + 1) * sizeof(*ends));

	ends[entries] = (uint32_t) entries;
	for (size_t i = entries; i > 0; i--)
	{
		gk_poll(i);
		ends[i - 1] = keys[i - 1] == keys[i] ? ends[i] : (uint32_t) i;
	}

	for (size_t i = 0; i < count; i++)
	{
		size_t first = slots[i] / 2;

		gk_poll(i);
		if (slots[i] % 2 == 1)
			slots[i] = break_tie(summary, first, ends[first], &rows[i]);
	}
	gk_host_free(ends);
}

/* A row above the maximum gets slot 2 * summary->count, or the next. */
void
gk_find_slots(const GkSummary *summary, const GkRow *rows, size_t count,
			  GkSlot *slots)
{
	size_t entries = summary->count;
	int64_t *keys = gk_host_alloc(GK_SCRATCH, (entries + 1) * sizeof(*keys));
	size_t done = 0;

	for (size_t i = 0; i < entries; i++)
	{
		gk_poll(i);
		keys[i] = summary->entries[i].value.key;
	}
	keys[entries] = INT64_MAX;

	for (; done + LANES <= count; done += LANES)
	{
		gk_poll(done + LANES - 1);
		search_lanes(keys, entries, rows + done, LANES, slots + done);
	}
	for (; done < count; done++)
		search_lanes(keys, entries, rows + done, 1, slots + done);

	if (gk_has_blobs(summary->type))
		break_ties(summary, keys, rows, count, slots);
	gk_host_free(keys);
}
