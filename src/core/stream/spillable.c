/*
 * spillable.c
 *	  A summary that is kept in memory if the budget allows, or else spilled.
 *
 * In the file, a summary is its struct and entries as they are, followed by its
 * block of blobs.  Only the process that wrote it reads it.
 */
#include "core/stream/spillable.h"

/* Returns the bytes of a GkSummary with this many entries. */
static size_t
struct_size(size_t entries)
{
	return offsetof(GkSummary, entries) + entries * sizeof(GkEntry);
}

/* Returns the bytes that a summary is charged to the budget, or 0 for NULL. */
static size_t
memory_of(const GkSummary *summary)
{
	return summary ? struct_size(summary->capacity) + summary->blob_bytes : 0;
}

/*
 * Turns a draft that was allocated in arena into a spillable summary.  replaced
 * is one that the caller will free next, or NULL. Its memory counts as
 * available.  The draft must not be used afterwards.  If spill is NULL, the
 * summary stays in memory.
 */
GkSpillable *
gk_spillable_create(GkArena *arena, GkSpillSpace *spill, GkSummary *draft,
					const GkSpillable *replaced)
{
	GkSpillable *spillable = gk_host_alloc(arena, sizeof(GkSpillable));
	GkSummary *summary = gk_summary_from_draft(arena, draft);
	size_t memory = memory_of(summary);
	size_t freed = replaced ? memory_of(replaced->summary) : 0;
	size_t size = struct_size(summary->count);
	GkExtent extent;

	if (memory <= GK_SMALL_PAGE || memory <= freed ||
		gk_budget_allows(spill, memory - freed))
	{
		gk_budget_charge(spill, memory);
		*spillable = (GkSpillable){.summary = summary,
								   .blob_bytes = summary->blob_bytes};
		return spillable;
	}

	/* Take a power of two, so that a summary that grows a little fits again. */
	extent.size = size + summary->blob_bytes;
	extent.position =
		gk_extent_alloc(spill, gk_round_up_to_power(extent.size)).position;
	gk_host_write(spill->file, extent.position, summary, size);
	if (summary->blobs != NULL)
		gk_host_write(spill->file, extent.position + size, summary->blobs,
					  summary->blob_bytes);
	*spillable =
		(GkSpillable){.extent = extent, .blob_bytes = summary->blob_bytes};
	gk_summary_free(summary);
	return spillable;
}

/*
 * Returns the summary, or NULL if spillable is NULL. A spilled one is read into
 * scratch memory, which gk_spillable_unload() can free.  Otherwise the result
 * is the spillable's own, and is valid until that is freed.  spill must be the
 * one that it was created with.
 */
const GkSummary *
gk_spillable_load(const GkSpillSpace *spill, const GkSpillable *spillable)
{
	size_t size = spillable ? (size_t) spillable->extent.size : 0;
	GkSummary *summary;
	const char *blob;

	if (size == 0)
		return spillable ? spillable->summary : NULL;
	summary = gk_host_alloc(GK_SCRATCH, size);
	gk_host_read(spill->file, spillable->extent.position, summary, size);
	summary->capacity = summary->count;
	summary->blobs = NULL;

	blob = (const char *) summary + struct_size(summary->count);
	for (size_t i = 0; gk_has_blobs(summary->type) && i < summary->count; i++)
	{
		gk_check_interrupts_at(i);
		summary->entries[i].value.blob = (const GkBlob *) blob;
		blob += gk_blob_bytes(((const GkBlob *) blob)->size);
	}
	return summary;
}

/*
 * Frees loaded, which gk_spillable_load() returned for spillable, if that is a
 * copy in scratch memory.
 */
void
gk_spillable_unload(const GkSpillable *spillable, const GkSummary *loaded)
{
	if (spillable != NULL && spillable->extent.size > 0)
		gk_host_free((void *) loaded);
}

/*
 * Frees a summary's memory or extent.  This can fail, so the caller must have
 * dropped its references to the summary first.
 */
void
gk_spillable_free(GkSpillSpace *spill, GkSpillable *spillable)
{
	if (spillable == NULL)
		return;
	if (spillable->summary != NULL)
	{
		gk_budget_refund(spill, memory_of(spillable->summary));
		gk_summary_free(spillable->summary);
	}
	else
		gk_extent_free(
			spill, (GkExtent){spillable->extent.position,
							  gk_round_up_to_power(spillable->extent.size)});
	gk_host_free(spillable);
}
