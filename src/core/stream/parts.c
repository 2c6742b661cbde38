/*
 * parts.c
 *	  The summaries that a group is sent by others who had some of its rows.
 *
 * They are a stack of parked summaries, each under half the size of the one
 * before.  So a small one never pays for reading and writing a large one.
 */
#include "core/stream/parts.h"

#include "core/summary/merge.h"

struct GkParts
{
	GkParts *larger;
	size_t entries;
	GkParked parked;
};

static void
add_part(GkMerger *merger, const GkParts *part, const GkStore *store)
{
	const GkSummary *summary = gk_parked_read(store, &part->parked);

	gk_merger_add(merger, summary);
	gk_parked_done(&part->parked, summary);
}

/* Adds a copy of summary. */
void
gk_parts_add(GkParts **parts, const GkStream *stream, const GkSummary *summary)
{
	GkArena *arena = stream->pending.arena;
	GkStore *store = stream->pending.store;
	GkParts *added = gk_host_alloc(arena, sizeof(GkParts));
	GkParts *old = *parts;
	GkSummary *merged;
	GkMerger merger;

	*added = (GkParts){.larger = old, .entries = summary->count};
	gk_merger_init(&merger, GK_SCRATCH, stream->min_exact);
	gk_merger_add(&merger, summary);
	for (;
		 added->larger != NULL && 2 * added->entries >= added->larger->entries;
		 added->larger = added->larger->larger)
	{
		add_part(&merger, added->larger, store);
		added->entries += added->larger->entries;
	}

	merged = gk_summary_copy(arena, gk_merger_read(&merger));
	added->entries = merged->count;
	added->parked = gk_park(arena, store, merged, &(GkParked){0});
	gk_merger_clear(&merger);

	for (*parts = added; old != added->larger;)
	{
		GkParts part = *old;

		gk_host_free(old);
		gk_parked_free(store, part.parked);
		old = part.larger;
	}
}

/* Like gk_stream_read(), for the stream and the parts together. */
const GkSummary *
gk_parts_read(const GkParts *parts, const GkStream *stream)
{
	const GkSummary *own = gk_stream_read(stream);
	GkMerger merger;

	if (parts == NULL)
		return own;
	gk_merger_init(&merger, GK_SCRATCH, stream->min_exact);
	if (own != NULL)
		gk_merger_add(&merger, own);
	for (; parts != NULL; parts = parts->larger)
		add_part(&merger, parts, stream->pending.store);
	return gk_merger_read(&merger);
}
