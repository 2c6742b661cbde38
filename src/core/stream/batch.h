/*
 * batch.h
 *	  Taking a batch of rows through the steps that it needs.
 */
#ifndef GK_BATCH_H
#define GK_BATCH_H

#include "core/stream/steps.h"

extern GkSummary *gk_insert_rows(GkArena *arena, const GkSummary *summary,
								 const GkRow *rows, GkBatch *batch,
								 bool may_tally);

#endif /* GK_BATCH_H */
