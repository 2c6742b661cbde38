/*
 * guide.c
 *	  Finding the places of many rows among a summary's entries.
 *
 * A guide table, indexed by the leading bits of a key, tells where among the
 * entries to start.  On smoothly spread keys that leaves one or two steps of a
 * binary search, and at worst all of them.  Several rows take those steps
 * together and without branches, so that the processor always has independent
 * loads to get on with.
 *
 * On smooth keys this is faster than an AVX2 or AVX-512 search tree, and no
 * slower than its own AVX-512 form.  So there is no vector code to choose from.
 */
#include "core/rows/guide.h"

#define LANES 4
#define CELLS_PER_ENTRY 8

/* A range of keys. */
typedef struct Stretch
{
	int64_t low;
	int64_t high;
} Stretch;

/*
 * The table covers two stretches, and skips the widest hole between the keys:
 * floats of both signs leave a vast one around zero.  With one stretch they
 * take up to a fifth longer.
 */
struct GkGuide
{
	const GkSummary *summary;
	Stretch left;
	Stretch right;
	int shift;
	uint32_t *firsts; /* for each cell, the number of entries before it */
	size_t span;	  /* the most entries in one cell, plus one */
	int64_t *keys;	/* of the entries, then sentinels for a search to end on */
	uint32_t *ends; /* with blobs: where each entry's run of equal keys ends */
};

static inline uint64_t
offset_in(Stretch stretch, int64_t key)
{
	key = key < stretch.low ? stretch.low : key;
	key = key > stretch.high ? stretch.high : key;
	return (uint64_t) key - (uint64_t) stretch.low;
}

/* Never decreases as the key grows.  Until shift is set, it needs 64 bits. */
static inline uint64_t
cell_of(const GkGuide *guide, int64_t key)
{
	return (offset_in(guide->left, key) + offset_in(guide->right, key)) >>
		   guide->shift;
}

/* The minimum and maximum are often outliers, so they are left out. */
static void
choose_stretches(GkGuide *guide, const GkEntry *entries, size_t count)
{
	size_t first = count > 2 ? 1 : 0;
	size_t last = count - 1 - first;
	uint64_t widest = 0;

	guide->left.low = guide->left.high = entries[first].value.key;
	guide->right.low = guide->right.high = entries[last].value.key;
	for (size_t i = first; i < last; i++)
	{
		Stretch hole = {entries[i].value.key, entries[i + 1].value.key};

		gk_poll(i);
		if (offset_in(hole, hole.high) > widest)
		{
			widest = offset_in(hole, hole.high);
			guide->left.high = hole.low;
			guide->right.low = hole.high;
		}
	}
}

static uint32_t *
find_ends(const int64_t *keys, size_t count)
{
	uint32_t *ends = gk_host_alloc(GK_SCRATCH, (count + 1) * sizeof(*ends));

	ends[count] = (uint32_t) count;
	for (size_t i = count; i > 0; i--)
	{
		gk_poll(i);
		ends[i - 1] = keys[i - 1] == keys[i] ? ends[i] : (uint32_t) i;
	}
	return ends;
}

/*
 * In scratch memory, for placing so many rows: a table with more cells than
 * that would not pay for itself.  Only the entries' values are looked at.
 */
GkGuide *
gk_guide_create(const GkSummary *summary, uint64_t rows)
{
	const GkEntry *entries = summary->entries;
	size_t count = summary->count;
	size_t cells = count * CELLS_PER_ENTRY < rows ? count * CELLS_PER_ENTRY
												  : (size_t) rows;
	GkGuide guide = {.summary = summary, .span = 1};
	uint32_t before = 0;

	choose_stretches(&guide, entries, count);
	while (guide.shift < 63 && cell_of(&guide, INT64_MAX) > cells)
		guide.shift++;
	cells = (size_t) cell_of(&guide, INT64_MAX) + 1;

	guide.firsts = gk_host_alloc(GK_SCRATCH, cells * sizeof(uint32_t));
	memset(guide.firsts, 0, cells * sizeof(uint32_t));
	for (size_t i = 0; i < count; i++)
	{
		size_t crowd = ++guide.firsts[cell_of(&guide, entries[i].value.key)];

		gk_poll(i);
		guide.span = crowd >= guide.span ? crowd + 1 : guide.span;
	}
	for (size_t cell = 0; cell < cells; cell++)
	{
		uint32_t crowd = guide.firsts[cell];

		guide.firsts[cell] = before;
		before += crowd;
	}

	guide.keys =
		gk_host_alloc(GK_SCRATCH, (count + guide.span) * sizeof(int64_t));
	for (size_t i = 0; i < count + guide.span; i++)
	{
		gk_poll(i);
		guide.keys[i] = i < count ? entries[i].value.key : INT64_MAX;
	}
	if (gk_has_blobs(summary->type))
		guide.ends = find_ends(guide.keys, count);
	return memcpy(gk_host_alloc(GK_SCRATCH, sizeof(guide)), &guide,
				  sizeof(guide));
}

void
gk_guide_free(GkGuide *guide)
{
	if (guide->ends != NULL)
		gk_host_free(guide->ends);
	gk_host_free(guide->keys);
	gk_host_free(guide->firsts);
	gk_host_free(guide);
}

static inline void
search_lanes(const GkGuide *guide, const GkRow *rows, int lanes, GkSlot *slots)
{
	const int64_t *keys = guide->keys;
	size_t low[LANES];

	GK_UNROLL
	for (int lane = 0; lane < lanes; lane++)
		low[lane] = guide->firsts[cell_of(guide, rows[lane].key)];

	for (size_t span = guide->span; span > 1; span -= span / 2)
	{
		size_t half = span / 2;

		GK_UNROLL
		for (int lane = 0; lane < lanes; lane++)
			low[lane] = keys[low[lane] + half - 1] < rows[lane].key
							? low[lane] + half
							: low[lane];
	}

	GK_UNROLL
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
break_ties(const GkGuide *guide, const GkRow *rows, size_t count, GkSlot *slots)
{
	for (size_t i = 0; i < count; i++)
	{
		size_t first = slots[i] / 2;

		gk_poll(i);
		if (slots[i] % 2 == 1)
			slots[i] =
				break_tie(guide->summary, first, guide->ends[first], &rows[i]);
	}
}

void
gk_find_slots(const GkGuide *guide, const GkRow *rows, size_t count,
			  GkSlot *slots)
{
	GkGuide local = *guide; /* no store to slots can change this */
	size_t done = 0;

	for (; done + LANES <= count; done += LANES)
	{
		gk_poll(done + LANES - 1);
		search_lanes(&local, rows + done, LANES, slots + done);
	}
	for (; done < count; done++)
		search_lanes(&local, rows + done, 1, slots + done);

	if (guide->ends != NULL)
		break_ties(guide, rows, count, slots);
}
