/*
 * tree.c
 *	  Weighted rows in order, with inserts, deletes and quantiles in O(log n).
 *
 * Whatever can fail, a comparison or an allocation, comes before the first
 * change.
 */
#include "core/window/tree.h"

#include "core/bisect.h"

/* With this many items a node fills 512 bytes. */
#define FANOUT 21

/* A node with fewer items is refilled, so that a row takes at most 64 bytes. */
#define MIN_FILL 8

/* At MIN_FILL items in each node, this height is enough for 2^64 rows. */
#define MAX_HEIGHT 24

/*
 * In a leaf, a row.  In an inner node, a child with its least key and weight.
 */
typedef struct Item
{
	int64_t key;
	double weight;
	union
	{
		const GkBlob *blob;
		GkNode *child;
	};
} Item;

/*
 * A node.  Its unused items are vacant, so that loops can have a fixed length.
 */
struct GkNode
{
	int count;
	Item items[FANOUT];
};

/* An item that weighs nothing, and is above every key. */
static const Item vacant = {.key = INT64_MAX};

/*
 * An item in a node.  A path is an array of places, from a leaf up to the root.
 */
typedef struct Place
{
	GkNode *node;
	int index;
} Place;

/* Initializes an empty tree, which allocates its nodes in arena. */
void
gk_tree_init(GkTree *tree, GkArena *arena, const GkType *type)
{
	*tree = (GkTree){.type = type, .arena = arena};
}

/* Frees a node at this level, and all the nodes below it. */
static void
free_nodes(GkNode *node, int level)
{
	for (int i = 0; level > 0 && i < node->count; i++)
		free_nodes(node->items[i].child, level - 1);
	gk_host_free(node);
}

/*
 * Makes sure that there are count spare nodes, so that take_node() cannot fail.
 */
static void
reserve_nodes(GkTree *tree, int count)
{
	while (tree->spares < count)
	{
		GkNode *node = gk_host_alloc(tree->arena, sizeof(GkNode));

		node->items[0].child = tree->spare;
		tree->spare = node;
		tree->spares++;
	}
}

/* Returns a spare node, made empty. */
static GkNode *
take_node(GkTree *tree)
{
	GkNode *node = tree->spare;

	GK_ASSERT(tree->spares > 0);

	tree->spare = node->items[0].child;
	tree->spares--;
	node->count = 0;
	for (int i = 0; i < FANOUT; i++)
		node->items[i] = vacant;
	return node;
}

/* Empties the tree, and frees all its nodes, but not the rows' blobs. */
void
gk_tree_clear(GkTree *tree)
{
	if (tree->root != NULL)
		free_nodes(tree->root, tree->height);
	while (tree->spares > 0)
		gk_host_free(take_node(tree));
	gk_tree_init(tree, tree->arena, tree->type);
}

/*
 * Returns a node's total weight.  Three sums at once take a third of the time.
 */
static inline double
weight_of(const GkNode *node)
{
	double sums[3] = {0};

	GK_UNROLL
	for (int i = 0; i < FANOUT; i += 3)
	{
		sums[0] += node->items[i].weight;
		sums[1] += node->items[i + 1].weight;
		sums[2] += node->items[i + 2].weight;
	}
	return sums[0] + sums[1] + sums[2];
}

/* Returns the item that stands for a node in its parent. */
static inline Item
item_for(GkNode *child)
{
	return (Item){
		.key = child->items[0].key, .weight = weight_of(child), .child = child};
}

/*
 * Returns how many items have a key below key, or also equal to it if or_equal.
 */
static GK_ALWAYS_INLINE int
count_keys(const GkNode *node, int64_t key, bool or_equal)
{
	int count = 0;

	GK_UNROLL
	for (int i = 0; i < FANOUT; i++)
		count +=
			or_equal ? node->items[i].key <= key : node->items[i].key < key;
	return count < node->count ? count : node->count;
}

/* Returns the blob of the first row under an item at this level. */
static const GkBlob *
least_blob(const Item *item, int level)
{
	for (; level > 0; level--)
		item = &item->child->items[0];
	return item->blob;
}

/* Returns how many items start below value, or also at it if or_equal. */
static GK_ALWAYS_INLINE int
count_items(const GkType *type, const GkNode *node, int level, GkValue value,
			bool or_equal)
{
	int low;
	size_t ties;

	if (value.blob == NULL)
		return count_keys(node, value.key, or_equal);

	low = count_keys(node, value.key, false);
	GK_BISECT(ties, count_keys(node, value.key, true) - low, i,
			  type->compare(type, least_blob(&node->items[low + i], level),
							value.blob) < or_equal);
	return low + (int) ties;
}

/* Sets path to the place before the rows that equal value, or after them. */
static GK_ALWAYS_INLINE void
descend(const GkTree *tree, GkValue value, bool after, Place *path)
{
	GkNode *node = tree->root;

	for (int level = tree->height; level > 0; level--)
	{
		int count = count_items(tree->type, node, level, value, after);

		path[level] = (Place){node, count > 0 ? count - 1 : 0};
		node = node->items[path[level].index].child;
	}
	path[0] = (Place){node, count_items(tree->type, node, 0, value, after)};
}

/* Inserts count items into a node at index. */
static inline void
put_items(GkNode *node, int index, const Item *items, int count)
{
	GK_ASSERT(node->count + count <= FANOUT);

	memmove(&node->items[index + count], &node->items[index],
			(node->count - index) * sizeof(Item));
	memcpy(&node->items[index], items, count * sizeof(Item));
	node->count += count;
}

/* Removes count items from a node at index. */
static inline void
drop_items(GkNode *node, int index, int count)
{
	node->count -= count;
	memmove(&node->items[index], &node->items[index + count],
			(node->count - index) * sizeof(Item));
	for (int i = 0; i < count; i++)
		node->items[node->count + i] = vacant;
}

/* Moves items between two neighbours until the left one has left_count. */
static void
share_items(GkNode *left, GkNode *right, int left_count)
{
	int surplus = left->count - left_count;

	if (surplus > 0)
	{
		put_items(right, 0, &left->items[left_count], surplus);
		drop_items(left, left_count, surplus);
	}
	else
	{
		put_items(left, left->count, right->items, -surplus);
		drop_items(right, 0, -surplus);
	}
}

/* Recomputes the keys and weights above the path's node at this level. */
static inline void
refresh_above(const GkTree *tree, const Place *path, int level)
{
	for (; level < tree->height; level++)
		path[level + 1].node->items[path[level + 1].index] =
			item_for(path[level].node);
}

/* Splits a full node, inserts item at place, and returns the new right half. */
static GkNode *
split(GkTree *tree, Place place, const Item *item)
{
	const int half = FANOUT / 2 + 1;
	GkNode *right = take_node(tree);

	share_items(place.node, right, half);
	if (place.index < half)
		put_items(place.node, place.index, item, 1);
	else
		put_items(right, place.index - half, item, 1);
	return right;
}

/*
 * Inserts a row with a finite weight of at least 0, after any that equal it.
 * The blob is not copied, and must last until the row is deleted.
 */
void
gk_tree_insert(GkTree *tree, GkValue value, double weight)
{
	Item item = {.key = value.key, .weight = weight, .blob = value.blob};
	Place path[MAX_HEIGHT];
	int level = 0;

	GK_ASSERT(weight >= 0 && isfinite(weight));

	if (tree->root == NULL)
	{
		reserve_nodes(tree, 1);
		tree->root = take_node(tree);
	}
	descend(tree, value, true, path);
	if (path[0].node->count == FANOUT)
		reserve_nodes(tree, tree->height + 2);

	for (; path[level].node->count == FANOUT; level++)
	{
		item = item_for(split(tree, path[level], &item));
		if (level == tree->height)
		{
			tree->root = take_node(tree);
			tree->root->count = 1;
			path[++tree->height] = (Place){tree->root, 0};
		}
		path[level + 1].node->items[path[level + 1].index++] =
			item_for(path[level].node);
	}
	put_items(path[level].node, path[level].index, &item, 1);
	refresh_above(tree, path, level);

	tree->rows++;
	tree->fractions += !gk_is_integral(weight);
}

/*
 * If path is at the end of a leaf, moves it to the start of the next leaf.
 * Returns false if there is no next leaf.
 */
static bool
reach_row(const GkTree *tree, Place *path)
{
	int level = 0;

	while (path[level].index == path[level].node->count)
	{
		if (++level > tree->height)
			return false;
		path[level].index++;
	}
	for (; level > 0; level--)
		path[level - 1] =
			(Place){path[level].node->items[path[level].index].child, 0};
	return true;
}

/* Merges the child at place with a neighbour, or else evens the two out. */
static void
refill_child(Place place)
{
	int index = place.index > 0 ? place.index - 1 : 0;
	Item *pair = &place.node->items[index];
	GkNode *left = pair[0].child;
	GkNode *right = pair[1].child;
	int count = left->count + right->count;

	share_items(left, right, count <= FANOUT ? count : count / 2);
	pair[0] = item_for(left);
	pair[1] = item_for(right);
	if (right->count == 0)
	{
		drop_items(place.node, index + 1, 1);
		gk_host_free(right);
	}
}

/*
 * Deletes the oldest row that equals *value, and sets *value to that row's own.
 * Returns false if there is no such row.
 */
bool
gk_tree_delete(GkTree *tree, GkValue *value)
{
	Place path[MAX_HEIGHT];
	const Item *row;
	int level = 0;

	if (tree->rows == 0)
		return false;
	descend(tree, *value, false, path);
	if (!reach_row(tree, path))
		return false;
	row = &path[0].node->items[path[0].index];
	if (gk_compare(tree->type, (GkValue){row->key, row->blob}, *value) != 0)
		return false;

	value->blob = row->blob;
	tree->rows--;
	tree->fractions -= !gk_is_integral(row->weight);
	drop_items(path[0].node, path[0].index, 1);
	while (level < tree->height && path[level].node->count < MIN_FILL)
		refill_child(path[++level]);
	refresh_above(tree, path, level);

	if (tree->height > 0 && tree->root->count == 1)
	{
		GkNode *root = tree->root;

		tree->root = root->items[0].child;
		tree->height--;
		gk_host_free(root);
	}
	return true;
}

/* Visits the rows under a node at this level, in ascending order. */
static void
walk(const GkNode *node, int level, GkVisit visit, void *arg)
{
	gk_host_check_interrupts();
	for (const Item *item = node->items; item < node->items + node->count;
		 item++)
	{
		if (level > 0)
			walk(item->child, level - 1, visit, arg);
		else
			visit(arg, (GkValue){item->key, item->blob}, item->weight);
	}
}

/* Visits all the rows, in ascending order.  visit must not change the tree. */
void
gk_tree_walk(const GkTree *tree, GkVisit visit, void *arg)
{
	if (tree->root != NULL)
		walk(tree->root, tree->height, visit, arg);
}

/* The find function of a tree's CDF. */
static GkHit
find_row(const GkCdf *cdf, double target)
{
	const GkTree *tree = cdf->source;
	const GkNode *node = tree->root;
	double weight = gk_target_weight(cdf->total, target);
	double before = 0;

	for (int level = tree->height;; level--)
	{
		const Item *item = node->items;
		const Item *last = item + node->count - 1;

		for (; item < last && before + item->weight < weight; item++)
			before += item->weight;
		if (level == 0)
			return (GkHit){{item->key, item->blob}, before + item->weight};
		node = item->child;
	}
}

/*
 * Returns the exact CDF of a tree that is not empty.  It is valid until the
 * tree changes.
 */
GkCdf
gk_tree_cdf(const GkTree *tree)
{
	double total = weight_of(tree->root);
	bool is_integral = tree->fractions == 0 && total < GK_INTEGRAL_LIMIT;

	GK_ASSERT(tree->rows > 0);

	if (!isfinite(total))
		gk_host_fail(GK_WEIGHT_OVERFLOW);

	/* At each level, a node's weights are added going up, and going down. */
	return (GkCdf){.find = find_row,
				   .source = tree,
				   .type = tree->type,
				   .total = total,
				   .roundings =
					   is_integral ? 0
								   : (uint64_t) 2 * FANOUT * (tree->height + 1),
				   .is_exact = true};
}
