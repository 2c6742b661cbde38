/*
 * tree.h
 *	  Weighted rows in order, with inserts, deletes and quantiles in O(log n).
 *
 * This is a B+tree.  An item of a leaf is a row, and equal rows stand oldest
 * first.  An item of an inner node is a child, with the least key and the total
 * weight under it.
 *
 * No weight is ever subtracted: when a row of 1e18 has left, rows of 0.1 must
 * still add up.  So each change sums the nodes on its path afresh.
 *
 * The caller owns the blobs.  Inner nodes point to none, so a blob can be freed
 * as soon as its row is deleted.
 */
#ifndef GK_TREE_H
#define GK_TREE_H

#include "core/query/cdf.h"

typedef struct GkNode GkNode;

/* A B+tree of rows. */
typedef struct GkTree
{
	const GkType *type;
	GkArena *arena;
	GkNode *root;  /* NULL until the first row */
	GkNode *spare; /* a list of nodes ready for splits */
	int spares;
	int height; /* 0 if the root is a leaf */
	size_t rows;
	size_t fractions; /* rows whose weights are not integers */
} GkTree;

/* Is given each row of a tree. */
typedef void (*GkVisit)(void *arg, GkValue value, double weight);

extern void gk_tree_init(GkTree *tree, GkArena *arena, const GkType *type);
extern void gk_tree_clear(GkTree *tree);
extern void gk_tree_insert(GkTree *tree, GkValue value, double weight);
extern bool gk_tree_delete(GkTree *tree, GkValue *value);
extern void gk_tree_walk(const GkTree *tree, GkVisit visit, void *arg);
extern GkCdf gk_tree_cdf(const GkTree *tree);

#endif /* GK_TREE_H */
