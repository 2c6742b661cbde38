/*
 * search.c
 *	  A search index, for placing many rows among some sorted values.
 *
 * A table of cells, indexed by the leading bits of a key, tells where among the
 * values to start.  If the keys are spread smoothly, that leaves one or two
 * rounds of a binary search, and at worst all of them.  Several rows take those
 * rounds together and without branches, so that the processor always has
 * independent loads to work on.
 */
#include "core/rows/search.h"

/* The rows that are searched together.  Their state just fits in registers. */
#define LANES 4

/* With this many cells for each value, few cells have more than one value. */
#define CELLS_PER_VALUE 8

/* A range of keys. */
typedef struct KeyRange
{
	int64_t low;
	int64_t high;
} KeyRange;

/*
 * The cells cover two ranges of keys, and skip the widest hole between the
 * keys.  Floats of both signs leave a huge hole around zero, and with one range
 * they take up to a fifth longer.
 */
struct GkSearchIndex
{
	const GkType *type;
	const GkValue *values;
	KeyRange left;
	KeyRange right;
	int shift;
	uint32_t *firsts; /* for each cell, the number of values before it */
	size_t span;	  /* the most values in one cell, plus one */
	int64_t *keys;	  /* of the values, then sentinels to end a search */
	uint32_t *ends;	  /* with blobs: where each run of equal keys ends */
};

/* Returns how far into a range a key lies, after clamping it to the range. */
static inline uint64_t
offset_in(KeyRange range, int64_t key)
{
	key = key < range.low ? range.low : key;
	key = key > range.high ? range.high : key;
	return (uint64_t) key - (uint64_t) range.low;
}

/* Returns the cell of a key.  A larger key never has a smaller cell. */
static inline uint64_t
cell_of(const GkSearchIndex *search, int64_t key)
{
	return (offset_in(search->left, key) + offset_in(search->right, key)) >>
		   search->shift;
}

/*
 * Sets the two ranges, on either side of the widest hole between the keys.  The
 * minimum and the maximum are often outliers, so they are left out.
 */
static void
choose_ranges(GkSearchIndex *search, const GkValue *values, size_t count)
{
	size_t first = count > 2 ? 1 : 0;
	size_t last = count - 1 - first;
	uint64_t widest = 0;

	search->left.low = search->left.high = values[first].key;
	search->right.low = search->right.high = values[last].key;
	for (size_t i = first; i < last; i++)
	{
		KeyRange hole = {values[i].key, values[i + 1].key};

		gk_check_interrupts_at(i);
		if (offset_in(hole, hole.high) > widest)
		{
			widest = offset_in(hole, hole.high);
			search->left.high = hole.low;
			search->right.low = hole.high;
		}
	}
}

/* Returns, for each of the sorted keys, the index after its last duplicate. */
static uint32_t *
find_ends(const int64_t *keys, size_t count)
{
	uint32_t *ends = gk_host_alloc(GK_SCRATCH, (count + 1) * sizeof(*ends));

	ends[count] = (uint32_t) count;
	for (size_t i = count; i > 0; i--)
	{
		gk_check_interrupts_at(i);
		ends[i - 1] = keys[i - 1] == keys[i] ? ends[i] : (uint32_t) i;
	}
	return ends;
}

/*
 * Builds an index in scratch memory on count distinct values in ascending
 * order.  The array must outlive the index.  rows is the number of rows that
 * will be searched for: more cells than that would not pay for themselves.
 */
GkSearchIndex *
gk_search_index_create(const GkType *type, const GkValue *values, size_t count,
					   uint64_t rows)
{
	size_t cells = (size_t) gk_min(count * CELLS_PER_VALUE, rows);
	GkSearchIndex search = {.type = type, .values = values, .span = 1};
	uint32_t before = 0;

	GK_ASSERT(count > 0);

	choose_ranges(&search, values, count);
	while (search.shift < 63 && cell_of(&search, INT64_MAX) > cells)
		search.shift++;
	cells = (size_t) cell_of(&search, INT64_MAX) + 1;

	search.firsts = gk_host_alloc(GK_SCRATCH, cells * sizeof(uint32_t));
	memset(search.firsts, 0, cells * sizeof(uint32_t));
	for (size_t i = 0; i < count; i++)
	{
		size_t crowd = ++search.firsts[cell_of(&search, values[i].key)];

		gk_check_interrupts_at(i);
		search.span = crowd >= search.span ? crowd + 1 : search.span;
	}
	for (size_t cell = 0; cell < cells; cell++)
	{
		uint32_t crowd = search.firsts[cell];

		search.firsts[cell] = before;
		before += crowd;
	}

	search.keys =
		gk_host_alloc(GK_SCRATCH, (count + search.span) * sizeof(int64_t));
	for (size_t i = 0; i < count + search.span; i++)
	{
		gk_check_interrupts_at(i);
		search.keys[i] = i < count ? values[i].key : INT64_MAX;
	}
	if (gk_has_blobs(type))
		search.ends = find_ends(search.keys, count);
	return memcpy(gk_host_alloc(GK_SCRATCH, sizeof(search)), &search,
				  sizeof(search));
}

/* Frees an index, but not the values that it was built on. */
void
gk_search_index_free(GkSearchIndex *search)
{
	if (search->ends != NULL)
		gk_host_free(search->ends);
	gk_host_free(search->keys);
	gk_host_free(search->firsts);
	gk_host_free(search);
}

/* Sets the slots of up to LANES rows, going by their keys alone. */
static inline void
search_lanes(const GkSearchIndex *search, const GkRow *rows, int lanes,
			 GkSlot *slots)
{
	const int64_t *keys = search->keys;
	size_t low[LANES];

	GK_UNROLL
	for (int lane = 0; lane < lanes; lane++)
		low[lane] = search->firsts[cell_of(search, rows[lane].key)];

	for (size_t span = search->span; span > 1; span -= span / 2)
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

/* Returns the slot of a row that has the key of the values first to end - 1. */
static GkSlot
break_tie(const GkSearchIndex *search, size_t first, size_t end,
		  const GkRow *row)
{
	const GkType *type = search->type;

	while (first < end)
	{
		size_t middle = first + (end - first) / 2;
		int order = type->compare(type, row->blob, search->values[middle].blob);

		if (order == 0)
			return (GkSlot) (2 * middle + 1);
		if (order < 0)
			end = middle;
		else
			first = middle + 1;
	}
	return (GkSlot) (2 * first);
}

/* Corrects the slots of the rows that matched a value by their key alone. */
static void
break_ties(const GkSearchIndex *search, const GkRow *rows, size_t count,
		   GkSlot *slots)
{
	for (size_t i = 0; i < count; i++)
	{
		size_t first = slots[i] / 2;

		gk_check_interrupts_at(i);
		if (slots[i] % 2 == 1)
			slots[i] = break_tie(search, first, search->ends[first], &rows[i]);
	}
}

/*
 * Sets slots[i] to the slot of rows[i], which must have the index's type.  A
 * row that equals value k gets slot 2k + 1, and one in the gap before it gets
 * 2k.  With n values, a row above them all gets either 2n or 2n + 1.
 */
void
gk_find_slots(const GkSearchIndex *search, const GkRow *rows, size_t count,
			  GkSlot *slots)
{
	GkSearchIndex local = *search; /* a write to slots cannot alias this */
	size_t done = 0;

	for (; done + LANES <= count; done += LANES)
	{
		gk_check_interrupts_at(done + LANES - 1);
		search_lanes(&local, rows + done, LANES, slots + done);
	}
	for (; done < count; done++)
		search_lanes(&local, rows + done, 1, slots + done);

	if (search->ends != NULL)
		break_ties(search, rows, count, slots);
}
