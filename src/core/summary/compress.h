/*
 * compress.h
 *	  Compressing a summary: deleting entries without breaking the invariant.
 */
#ifndef GK_COMPRESS_H
#define GK_COMPRESS_H

#include "core/summary/summary.h"

extern size_t gk_max_exact_entries(double eps, size_t at_least);
extern GkLimit gk_merge_limit(double eps, GkTails tails, uint64_t streams,
							  double total);
extern int gk_band(uint64_t now, uint64_t born);

extern void gk_compress_stream(GkSummary *draft);
extern void gk_compress_merged(GkSummary *draft, size_t max_exact);
extern const GkSummary *gk_compress(const GkSummary *summary, double eps,
									size_t min_exact);
extern const GkSummary *gk_compress_final(const GkSummary *summary,
										  size_t min_exact);

#endif /* GK_COMPRESS_H */
