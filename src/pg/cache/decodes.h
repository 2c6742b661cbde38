/*
 * decodes.h
 *	  Counting how often each summary has been decoded.
 */
#ifndef GK_DECODES_H
#define GK_DECODES_H

/* A count for each summary, which is known by its hash alone. */
typedef struct decodes_hash GkDecodes;

extern GkDecodes *gk_decodes_create(MemoryContext context);
extern unsigned gk_count_decode(GkDecodes *decodes, uint32 hash);

#endif /* GK_DECODES_H */
