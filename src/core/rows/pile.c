/*
 * pile.c
 *	  Rows that are kept as they came.
 *
 * Folding ties takes a hash table, which would be a waste where there are none.
 * So the pile estimates its distinct values as rows arrive: of n random
 * fractions, the least is about 1/n.
 */
#include "core/rows/pile.h"

/* Unfolded rows for each distinct value, while that is little memory. */
#define SLACK_PER_VALUE 8
#define AMPLE_SLACK 65536

/* Rows beyond the limit on distinct values that are let in between checks. */
#define MAX_EXCESS (GK_MAX_ENTRIES / 4)

/* Keys often differ only in their high bits, or only in their low ones. */
static inline uint64_t
hash_of(int64_t key)
{
	const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);
	uint64_t hash = (uint64_t) key;

	hash = (hash ^ hash >> 32) * golden_ratio;
	return (hash ^ hash >> 29) * golden_ratio;
}

GkPile *
gk_pile_create(GkArena *arena)
{
	GkPile *pile = gk_host_alloc(arena, sizeof(GkPile));

	*pile = (GkPile){0};
	memset(pile->least_hashes, 0xFF, sizeof(pile->least_hashes));
	return pile;
}

static void
free_chunks(GkChunk *chunk)
{
	while (chunk != NULL)
	{
		GkChunk *older = chunk->older;

		gk_host_free(chunk->rows);
		gk_host_free(chunk);
		chunk = older;
	}
}

void
gk_pile_free(GkPile *pile)
{
	free_chunks(pile->newest);
	gk_host_free(pile);
}

/* Takes over an array that gk_pile_should_fold() has seen. */
void
gk_pile_push(GkArena *arena, GkPile *pile, GkRow *rows, size_t count)
{
	GkChunk *chunk = gk_host_alloc(arena, sizeof(GkChunk));

	*chunk = (GkChunk){pile->newest, rows, count};
	pile->newest = chunk;
	pile->rows += count;
}

/* Good to about a tenth, and never under GK_PILE_BUCKETS. */
static size_t
distinct_values(const GkPile *pile)
{
	double sum = 0;
	double estimate;

	for (int i = 0; i < GK_PILE_BUCKETS; i++)
		sum += pile->least_hashes[i] * 0x1p-32;
	estimate = fmin(GK_PILE_BUCKETS * GK_PILE_BUCKETS / sum, GK_MAX_ENTRIES);
	return estimate > (double) pile->distinct ? (size_t) estimate
											  : pile->distinct;
}

/* Whether the pile and these new rows together have many ties, or many rows. */
bool
gk_pile_should_fold(GkPile *pile, const GkRow *rows, size_t count)
{
	size_t distinct;
	size_t slack;

	for (size_t i = 0; i < count; i++)
	{
		uint64_t hash = hash_of(rows[i].key);
		uint32_t *least = &pile->least_hashes[(hash >> 57) % GK_PILE_BUCKETS];
		uint32_t fraction = (uint32_t) (hash >> 25);

		*least = fraction < *least ? fraction : *least;
	}

	distinct = distinct_values(pile);
	slack = distinct / 2 > AMPLE_SLACK ? distinct / 2 : AMPLE_SLACK;
	if (slack > SLACK_PER_VALUE * distinct)
		slack = SLACK_PER_VALUE * distinct;
	return pile->rows + count >= distinct + slack ||
		   pile->rows + count >= GK_MAX_ENTRIES + MAX_EXCESS;
}

/* An open hash table of rows, in which a weight of 0 marks a free slot. */
typedef struct Table
{
	GkRow *slots;
	size_t size;
	size_t used;
	bool whole; /* has every sum been exact? */
} Table;

/* Returns false if the table gets too full. */
static bool
fill_table(Table *table, const GkChunk *chunk)
{
	for (; chunk != NULL; chunk = chunk->older)
		for (size_t i = 0; i < chunk->count; i++)
		{
			GkRow row = chunk->rows[i];
			size_t slot =
				(size_t) ((hash_of(row.key) >> 32) * table->size >> 32);

			gk_poll(i);
			while (table->slots[slot].key != row.key &&
				   table->slots[slot].weight > 0)
			{
				gk_poll(slot);
				slot = slot + 1 < table->size ? slot + 1 : 0;
			}
			table->used += table->slots[slot].weight == 0;
			if (table->used > table->size - table->size / 4)
				return false;

			table->slots[slot].key = row.key;
			table->slots[slot].weight += row.weight;
			table->whole &= gk_is_whole(row.weight) &&
							table->slots[slot].weight < GK_WHOLE_LIMIT;
		}
	return true;
}

static Table
make_table(const GkChunk *chunks, size_t distinct)
{
	/* A small table can afford to be so sparse that few rows collide. */
	size_t size = distinct < 4096 ? 8 * distinct : 2 * distinct;

	for (;; size *= 2)
	{
		Table table = {gk_host_alloc(GK_SCRATCH, size * sizeof(GkRow)), size, 0,
					   true};

		for (size_t slot = 0; slot < size; slot++)
		{
			gk_poll(slot);
			table.slots[slot] = (GkRow){.key = 0, .weight = 0};
		}
		if (fill_table(&table, chunks))
			return table;
		gk_host_free(table.slots);
	}
}

/*
 * For a fixed-width type.  Replaces the pile with one row for each distinct
 * value in it and in the given rows, which stay the caller's.  *roundings is
 * that of all their weights.
 */
void
gk_pile_fold(GkArena *arena, GkPile *pile, GkRow *rows, size_t count,
			 uint32_t *roundings)
{
	GkChunk all = {pile->newest, rows, count};
	Table table = make_table(&all, distinct_values(pile));
	size_t fresh = pile->rows + count - pile->distinct;
	GkChunk *chunk;

	if (table.used > GK_MAX_ENTRIES)
		gk_host_fail(GK_TOO_MANY_ENTRIES);
	if (*roundings == UINT32_MAX)
		gk_host_fail(GK_COUNT_OVERFLOW);

	chunk = gk_host_alloc(arena, sizeof(GkChunk));
	*chunk =
		(GkChunk){.rows = gk_host_alloc(arena, table.used * sizeof(GkRow))};
	for (size_t slot = 0; chunk->count < table.used; slot++)
	{
		gk_poll(slot);
		if (table.slots[slot].weight > DBL_MAX)
			gk_host_fail(GK_WEIGHT_OVERFLOW);
		chunk->rows[chunk->count] = table.slots[slot];
		chunk->count += table.slots[slot].weight > 0;
	}
	gk_host_free(table.slots);

	/* The rows of the last fold are oldest, so each was added only once. */
	if (*roundings > 0 || !table.whole)
		*roundings = (uint32_t) (*roundings > fresh ? *roundings : fresh) + 1;
	free_chunks(pile->newest);
	pile->newest = chunk;
	pile->rows = pile->distinct = chunk->count;
}
