/*
 * collector.c
 *	  Merging stored summaries in batches, as gk_merge() does.
 */
#include "core/merge/collector.h"

#include "core/merge/steps.h"

/*
 * A batch has this many bytes for each entry of the result so far.  That is two
 * dozen entries of doubles, so the passes over the result cost little.
 */
#define BATCH_BYTES_PER_ENTRY 256

/* Smaller batches would not pay for the fixed costs of a flush. */
#define MIN_BATCH_BYTES ((size_t) 40 * 1024)

/* A flush needs 10 to 60 times the bytes of its batch in scratch memory. */
#define MAX_BATCH_BYTES ((size_t) 1024 * 1024)

/*
 * A result with more entries than this is too large to pass over for each
 * batch.  Batches are then merged by themselves, and go onto the merger's
 * stack.
 */
#define MAX_BASE_ENTRIES 32768

/* A merged batch, and what else it takes to make the collector's result. */
typedef struct MergedBatch
{
	const GkSummary *summary; /* in scratch memory */
	GkMerger rest;			  /* the collector's own merger, or an empty one */
} MergedBatch;

/* The comparator of stored summaries.  A spool never calls it. */
static int
compare_stored(const GkType *type, const GkBlob *a, const GkBlob *b)
{
	(void) type;
	(void) a;
	(void) b;
	GK_ASSERT(false);
	return 0;
}

/*
 * The type of the rows in a batch.  Its comparator says that they have blobs.
 */
static const GkType stored_type = {.compare = compare_stored};

/*
 * Initializes an empty collector in arena.  spill must have the same arena, or
 * be NULL to keep the collector in memory.
 */
void
gk_collector_init(GkCollector *collector, GkArena *arena, GkSpillSpace *spill)
{
	gk_spool_init(&collector->batch, arena, spill, &stored_type);
	gk_merger_init(&collector->merger, arena, spill, 0);
}

/* Should the batch be flushed before another input is added? */
bool
gk_collector_is_full(const GkCollector *collector)
{
	uint64_t bytes = gk_collector_batch_bytes(collector);

	if (bytes <= MIN_BATCH_BYTES)
		return false;
	return bytes > MAX_BATCH_BYTES ||
		   bytes / BATCH_BYTES_PER_ENTRY > gk_merger_cost(&collector->merger);
}

/*
 * Adds a copy of an input, in the form that gk_host_unpack() takes.  It is not
 * checked until it is merged.
 */
void
gk_collector_add(GkCollector *collector, GkBytes stored)
{
	gk_spool_add_blob(&collector->batch, &(GkInput){.blob = stored});
}

/* Returns the stored summary in a row of the batch. */
static GkBytes
stored_in(const GkRow *row)
{
	return (GkBytes){.data = (const uint8_t *) row->blob->data,
					 .size = row->blob->size};
}

/*
 * Returns the only input, or else a draft in scratch memory with the entries of
 * all of them.  Merging them in halves copies each entry the fewest times.
 */
static const GkSummary *
interleave_all(const GkSummary *const *inputs, size_t count)
{
	size_t first_count = count / 2;
	size_t second_count = count - first_count;
	const GkSummary *first;
	const GkSummary *second;
	const GkSummary *both;

	if (count == 1)
		return inputs[0];
	first = interleave_all(inputs, first_count);
	second = interleave_all(inputs + first_count, second_count);
	both = gk_interleave(GK_SCRATCH, first, second);

	/* A half of one input is that input, and not a draft of ours. */
	if (first_count > 1)
		gk_host_free((void *) first);
	if (second_count > 1)
		gk_host_free((void *) second);
	return both;
}

/*
 * Returns the merge of one or more summaries of one type, which stem from
 * gk_prepare_input().  That is the only input, or else a draft that points to
 * their blobs.  The draft and some garbage are in scratch memory.  If one input
 * is far larger than the others, it should come first.
 */
static const GkSummary *
merge_all(const GkSummary *const *inputs, size_t count)
{
	const GkSummary *base = inputs[0];
	const GkSummary *const *others = inputs + 1;
	size_t other_count = count - 1;

	for (size_t i = 0; i < other_count; i++)
		GK_ASSERT(others[i]->type == base->type);

	if (other_count == 0)
		return base;
	if (gk_steps_are_faster(base, others, other_count))
		return gk_merge_steps(base, others, other_count);
	return gk_merge_pair(base, interleave_all(others, other_count));
}

/*
 * Merges the batch, which must not be empty.  The result so far is merged in
 * too, unless it is too large.  The collector is not changed.
 */
static MergedBatch
merge_batch(const GkCollector *collector)
{
	const GkMerger *merger = &collector->merger;
	GkLoadedRows batch = gk_spool_load(&collector->batch);
	const GkSummary **inputs =
		gk_host_alloc(GK_SCRATCH, (batch.count + 1) * sizeof(GkSummary *));
	const GkType *type = merger->type;
	MergedBatch merged = {.rest = *merger};
	size_t count = 0;

	if (merger->top != NULL && gk_merger_cost(merger) <= MAX_BASE_ENTRIES)
	{
		inputs[count++] = gk_merger_result(merger, NULL);
		gk_merger_init(&merged.rest, merger->arena, merger->spill, 0);
	}
	for (size_t i = 0; i < batch.count; i++)
	{
		GkSummary *input = gk_host_unpack(stored_in(&batch.rows[i]));

		type = gk_common_type(type, input->type);
		inputs[count++] = gk_prepare_input(input);
	}
	for (size_t i = 0; i < count; i++)
		inputs[i] = gk_cast_summary(inputs[i], type);

	merged.summary = merge_all(inputs, count);
	return merged;
}

/*
 * Merges the batch into the result so far, and empties it.  A damaged input is
 * an error, and so is one whose type cannot be merged with the others.
 */
void
gk_collector_flush(GkCollector *collector)
{
	GkMerger old = collector->merger;
	MergedBatch merged;
	GkExtent spilled;

	if (gk_spool_rows(&collector->batch) == 0)
		return;
	merged = merge_batch(collector);

	/* No error can come between these two, or the batch would count twice. */
	collector->merger = gk_merger_with(&merged.rest, merged.summary);
	spilled = gk_spool_clear(&collector->batch, false);

	gk_merger_free_replaced(&old, &collector->merger);
	gk_chain_free(collector->batch.spill, spilled);
}

/*
 * Returns the merge of all the inputs, or NULL if there are none.  It raises
 * the errors of a flush, but does not change the collector.  The result must go
 * through gk_settle().  It is valid until the collector changes or scratch
 * memory is reset.
 */
const GkSummary *
gk_collector_result(const GkCollector *collector)
{
	MergedBatch merged;

	if (gk_spool_rows(&collector->batch) == 0)
		return gk_merger_result(&collector->merger, NULL);
	merged = merge_batch(collector);
	return gk_merger_result(&merged.rest, merged.summary);
}

/* Has the collector exactly one input, which is still in its stored form? */
bool
gk_collector_has_one_input(const GkCollector *collector)
{
	return collector->merger.top == NULL &&
		   gk_spool_rows(&collector->batch) == 1;
}

/*
 * Returns the stored bytes of a collector's only input, which may not have been
 * checked.  gk_collector_has_one_input() must hold.  The bytes may be read back
 * from the file into scratch memory, so they are valid until that is reset or
 * the collector changes.
 */
GkBytes
gk_collector_only_input(const GkCollector *collector)
{
	GK_ASSERT(gk_collector_has_one_input(collector));

	return stored_in(gk_spool_load(&collector->batch).rows);
}

/* Empties a collector, and frees its memory and its extents. */
void
gk_collector_clear(GkCollector *collector)
{
	GkExtent spilled = gk_spool_clear(&collector->batch, false);

	gk_merger_clear(&collector->merger);
	gk_chain_free(collector->batch.spill, spilled);
}
