/*
 * rules.c
 *	  What every merge agrees on: the eps, the tails and the type of its result.
 *
 * rules.h states the rules.
 */
#include "core/merge/rules.h"

#include "core/summary/compress.h"

/* Returns the header of a merge that has only this input so far. */
GkMergeHeader
gk_header_of(const GkSummary *input)
{
	return (GkMergeHeader){.eps = input->eps,
						   .tails = input->tails,
						   .streams = input->streams,
						   .has_tail_input = input->has_tail_input};
}

/* Adds another input to the header of a merge. */
void
gk_header_add(GkMergeHeader *header, const GkSummary *input)
{
	header->eps = fmax(header->eps, input->eps);
	if (!gk_same_tails(header->tails, input->tails))
		header->tails = GK_NO_TAILS;
	header->streams += input->streams;
	header->has_tail_input |= input->has_tail_input;
}

/*
 * Returns an empty summary in arena, with room for capacity entries, for the
 * result of a merge that has this header.
 */
GkSummary *
gk_create_merged(GkArena *arena, const GkType *type, GkMergeHeader header,
				 size_t capacity)
{
	GkSummary *draft =
		gk_summary_create(arena, type, header.eps, header.tails, capacity);

	draft->streams = header.streams;
	draft->has_tail_input = header.has_tail_input;
	return draft;
}

/*
 * Prepares a plain or a tail summary for a merge, in place, and returns it.  It
 * must not have been prepared before.
 */
GkSummary *
gk_prepare_input(GkSummary *input)
{
	GK_ASSERT(gk_has_tails(input) || gk_same_tails(input->tails, GK_NO_TAILS));

	if (gk_has_tails(input))
		input->has_tail_input = true;
	else if (gk_is_exact(input) || gk_gaps_fit_tails(input, GK_FULL_TAILS))
		input->tails = GK_FULL_TAILS;
	return input;
}

/* Is a merge of prepared inputs plain, although one of them had real tails? */
bool
gk_has_lost_tails(const GkSummary *merged)
{
	return merged->has_tail_input && !gk_has_tails(merged);
}

/*
 * Returns a merge of prepared inputs without its tails, if they are only
 * provisional.  A final result is then compressed to the plain limit, unless it
 * is a single stream.  A partial one keeps its narrow gaps, so that it gets
 * provisional tails again in the next merge.  The result is merged itself, or a
 * draft in scratch memory that points to its blobs.
 */
const GkSummary *
gk_settle(const GkSummary *merged, bool is_final)
{
	GkSummary *draft;

	if (merged->has_tail_input || !gk_has_tails(merged))
		return merged;
	draft = gk_summary_shallow_copy(GK_SCRATCH, merged);
	draft->tails = GK_NO_TAILS;
	if (is_final && draft->streams > 1)
		gk_compress_merged(draft, gk_max_exact_entries(draft->eps, 0));
	return draft;
}

/*
 * Returns the type of a merge that has had the type met, once it gets an input
 * of the type next.  met is NULL before the first input.  It is an error if the
 * two cannot be merged.
 */
const GkType *
gk_common_type(const GkType *met, const GkType *next)
{
	if (met == NULL || met == next)
		return next;
	return gk_host_common_type(met, next);
}

/*
 * Returns a summary with its values cast to a type from gk_common_type().  That
 * is the summary itself, or a draft that is in scratch memory with its blobs.
 *
 * A cast can only move weight from beside a value onto it, so the bounds stay
 * true.  Entries that become equal are joined, and keep their best bounds.
 */
const GkSummary *
gk_cast_summary(const GkSummary *summary, const GkType *type)
{
	GkSummary *draft;
	size_t count = 0;

	if (summary->type == type)
		return summary;
	draft = gk_summary_shallow_copy(GK_SCRATCH, summary);
	draft->type = type;

	for (size_t i = 0; i < summary->count; i++)
	{
		GkEntry entry = summary->entries[i];

		gk_host_check_interrupts();
		entry.value = gk_host_cast(summary->type, type, entry.value);
		if (count > 0 &&
			gk_compare(type, draft->entries[count - 1].value, entry.value) == 0)
			draft->entries[count - 1].upto = entry.upto;
		else
			draft->entries[count++] = entry;
	}
	draft->count = count;
	return draft;
}
