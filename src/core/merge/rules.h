/*
 * rules.h
 *	  What every merge agrees on: the eps, the tails and the type of its result.
 *
 * The result has the largest eps of its inputs.
 *
 * The result has tails if one input is a tail summary, and the gaps of all the
 * others are narrow enough for one.  But entries that were deleted by the plain
 * limit cannot come back when a tail summary arrives later.  So each input goes
 * through gk_prepare_input(), which gives "provisional" tails to a plain one
 * with narrow gaps.  Merging then only has to keep the tails that all its
 * inputs have.  At the end, gk_settle() takes away tails that are only
 * provisional.
 *
 * The result has the type to which all its inputs can be cast.  A cast to real
 * loses digits that a later cast to double precision cannot bring back.  So
 * each input is cast straight to the common type of all that the merge has met.
 */
#ifndef GK_MERGE_RULES_H
#define GK_MERGE_RULES_H

#include "core/summary/summary.h"

/* The fields of a merge's result that do not depend on the entries. */
typedef struct GkMergeHeader
{
	double eps;
	GkTails tails;
	uint64_t streams;
	bool has_tail_input;
} GkMergeHeader;

extern GkMergeHeader gk_header_of(const GkSummary *input);
extern void gk_header_add(GkMergeHeader *header, const GkSummary *input);
extern GkSummary *gk_create_merged(GkArena *arena, const GkType *type,
								   GkMergeHeader header, size_t capacity);

extern GkSummary *gk_prepare_input(GkSummary *input);
extern bool gk_has_lost_tails(const GkSummary *merged);
extern const GkSummary *gk_settle(const GkSummary *merged, bool is_final);

extern const GkType *gk_common_type(const GkType *met, const GkType *next);
extern const GkSummary *gk_cast_summary(const GkSummary *summary,
										const GkType *type);

#endif /* GK_MERGE_RULES_H */
