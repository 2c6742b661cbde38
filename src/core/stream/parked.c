/*
 * parked.c
 *	  Summaries that wait in memory if their store allows, or else in its file.
 *
 * In the file a summary is its struct and entries as they are, and then its
 * block of blobs.  Only the process that wrote it reads it.
 */
#include "core/stream/parked.h"

static size_t
struct_size(size_t entries)
{
	return offsetof(GkSummary, entries) + entries * sizeof(GkEntry);
}

static size_t
memory_of(const GkSummary *summary)
{
	return summary ? struct_size(summary->capacity) + summary->blob_bytes : 0;
}

/*
 * Returns the size of extent to take for a summary of so many bytes.  It is a
 * power of two, so that a summary that grows a little fits where it was before.
 */
static uint64_t
room_for(uint64_t size)
{
	return UINT64_C(1) << gk_bit_length(size - 1);
}

/*
 * Parks a draft that was allocated in arena, and uses it up.  The memory of the
 * one that it replaces counts as free.
 */
GkParked *
gk_park(GkArena *arena, GkStore *store, GkSummary *draft,
		const GkParked *replaced)
{
	GkParked *parked = gk_host_alloc(arena, sizeof(GkParked));
	GkSummary *summary = gk_summary_keep(arena, draft);
	size_t memory = memory_of(summary);
	size_t freed = replaced ? memory_of(replaced->summary) : 0;
	size_t size = struct_size(summary->count);
	GkExtent extent;

	if (memory <= GK_SMALL_PAGE || memory <= freed ||
		gk_store_allows(store, memory - freed))
	{
		gk_store_charge(store, memory);
		*parked =
			(GkParked){.summary = summary, .blob_bytes = summary->blob_bytes};
		return parked;
	}

	extent.size = size + summary->blob_bytes;
	extent.position = gk_store_claim(store, room_for(extent.size)).position;
	gk_host_write(store->file, extent.position, summary, size);
	if (summary->blobs != NULL)
		gk_host_write(store->file, extent.position + size, summary->blobs,
					  summary->blob_bytes);
	*parked = (GkParked){.extent = extent, .blob_bytes = summary->blob_bytes};
	gk_summary_free(summary);
	return parked;
}

/* The summary or NULL.  It is good until gk_parked_done(), or scratch goes. */
const GkSummary *
gk_parked_read(const GkStore *store, const GkParked *parked)
{
	size_t size = parked ? (size_t) parked->extent.size : 0;
	GkSummary *summary;
	const char *blob;

	if (size == 0)
		return parked ? parked->summary : NULL;
	summary = gk_host_alloc(GK_SCRATCH, size);
	gk_host_read(store->file, parked->extent.position, summary, size);
	summary->capacity = summary->count;
	summary->blobs = NULL;

	blob = (const char *) summary + struct_size(summary->count);
	for (size_t i = 0; gk_has_blobs(summary->type) && i < summary->count; i++)
	{
		gk_poll(i);
		summary->entries[i].value.blob = (const GkBlob *) blob;
		blob += gk_blob_space(((const GkBlob *) blob)->size);
	}
	return summary;
}

void
gk_parked_done(const GkParked *parked, const GkSummary *read)
{
	if (parked != NULL && parked->extent.size > 0)
		gk_host_free((void *) read);
}

/* This can fail, so it comes after the summary has been let go of. */
void
gk_parked_free(GkStore *store, GkParked *parked)
{
	if (parked == NULL)
		return;
	if (parked->summary != NULL)
	{
		gk_store_refund(store, memory_of(parked->summary));
		gk_summary_free(parked->summary);
	}
	else
		gk_store_release(store, (GkExtent){parked->extent.position,
										   room_for(parked->extent.size)});
	gk_host_free(parked);
}
