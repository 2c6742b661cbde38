/*
 * spool.c
 *	  Filling a spool: the sizes of its pages, and when they are spilled.
 */
#include "core/rows/spool.h"

/*
 * The first page holds 13 fixed-width rows, so that tiny groups stay tiny.
 * Sizes are powers of two, since PostgreSQL's allocator rounds up to one.
 */
#define FIRST_PAGE ((size_t) 256)

/* Larger pages would save no more time in writing and reading the file. */
#define LARGE_PAGE ((size_t) 256 * 1024)

/*
 * Pages double up to this size.  Beyond it, a page is at most an eighth of the
 * rows so far, rounded up, so that little memory is unused.
 */
#define MEDIUM_PAGE (4 * GK_SMALL_PAGE)
#define PAGES_PER_DOUBLING 8

/* The shares of the budget that are left for deduplicating and selecting. */
#define SPARE_GROUPS 3

/* The bytes of a page that hold no rows. */
#define HEADER offsetof(GkPage, data)

/* Initializes an empty spool.  If spill is NULL, the rows stay in memory. */
void
gk_spool_init(GkSpool *spool, GkArena *arena, GkSpillSpace *spill,
			  const GkType *type)
{
	*spool = (GkSpool){.type = type, .arena = arena, .spill = spill};
}

/*
 * Returns the largest page that a group may have.  It is half of an even share
 * of the budget, or else the first groups to grow would starve the others.
 */
static size_t
largest_page(const GkSpillSpace *spill)
{
	uint64_t share =
		spill ? spill->budget->limit / (2 * (spill->groups + SPARE_GROUPS))
			  : LARGE_PAGE;

	share = gk_min(gk_max(share, GK_SMALL_PAGE), LARGE_PAGE);
	return (size_t) 1 << (gk_bit_length(share) - 1);
}

/*
 * Returns the size of the page to add for a row of row_bytes.  Each rule
 * overrides those before it.
 */
static size_t
next_page_size(const GkSpool *spool, size_t row_bytes)
{
	uint64_t thrifty = gk_round_up_to_power(
		gk_max(MEDIUM_PAGE, gk_spool_bytes(spool) / PAGES_PER_DOUBLING));

	/* 1. A spool starts small, and each page is twice the one before. */
	uint64_t size =
		spool->page ? gk_round_up_to_power(spool->page->size + 1) : FIRST_PAGE;

	/* 2. A page that is mostly empty must not waste much beside the rows. */
	size = gk_min(size, thrifty);

	/* 3. A long row gets a page at once that the others would have grown to. */
	size = gk_max(size, gk_round_up_to_power(HEADER + row_bytes));

	/* 4. No group takes more than its share of the budget. */
	size = gk_min(size, largest_page(spool->spill));

	/* 5. But the row must fit. */
	return (size_t) gk_max(size, HEADER + row_bytes);
}

/*
 * May a spool add a page of this size?  It always may until it has one of
 * GK_SMALL_PAGE, and after that only if the budget allows.
 */
static bool
may_add_page(const GkSpool *spool, size_t size)
{
	if (size <= GK_SMALL_PAGE &&
		(spool->page == NULL || spool->page->size < size))
		return true;
	return gk_budget_allows(spool->spill, size);
}

/*
 * Would the budget refuse a new page for a row of this many bytes?  The bytes
 * are those of gk_record_bytes(), or of a GkRow.
 */
bool
gk_spool_would_spill(const GkSpool *spool, size_t bytes)
{
	return !may_add_page(spool, next_page_size(spool, bytes));
}

/* Sets the end of the newest page.  Fixed-width rows fill it exactly. */
static void
open_page(GkSpool *spool)
{
	size_t room = spool->page->size - HEADER;

	spool->end = spool->page->data + room -
				 (gk_has_blobs(spool->type) ? 0 : room % sizeof(GkRow));
}

/* Makes the newest page empty. */
static void
rewind_page(GkSpool *spool)
{
	spool->next = spool->page->data;
	open_page(spool);
}

/* Allocates a page of size bytes as the newest, and charges the budget. */
static void
add_page(GkSpool *spool, size_t size)
{
	GkPage *page = gk_host_alloc(spool->arena, size);

	gk_budget_charge(spool->spill, size);
	*page = (GkPage){.older = spool->page, .size = size};
	if (spool->page != NULL)
	{
		spool->page->used = gk_page_used(spool, spool->page);
		spool->older_bytes += spool->page->used;
	}
	spool->page = page;
	rewind_page(spool);
}

/* Frees the pages, or all but the newest, and discards the rows in them. */
static void
drop_pages(GkSpool *spool, bool keep_newest)
{
	GkPage **link =
		keep_newest && spool->page ? &spool->page->older : &spool->page;

	while (*link != NULL)
	{
		GkPage *page = *link;

		*link = page->older;
		gk_budget_refund(spool->spill, page->size);
		gk_host_free(page);
	}
	if (spool->page != NULL)
		rewind_page(spool);
	else
		spool->next = spool->end = NULL;
}

/* Has the spool written any rows of its own to its file? */
static bool
has_spilled(const GkSpool *spool)
{
	return spool->chains != NULL && !spool->chains->is_attached;
}

/* Returns the spool's own chain, and starts an empty one if there is none. */
static GkChain *
own_chain(GkSpool *spool)
{
	if (!has_spilled(spool))
	{
		GkChain *chain = gk_host_alloc(spool->arena, sizeof(GkChain));

		*chain = (GkChain){.next = spool->chains, .file = spool->spill->file};
		spool->chains = chain;
	}
	return spool->chains;
}

/*
 * Allocates an extent for the rows of a page.  If page is NULL, returns the
 * newest extent that the spool has already, to which the oldest page links.
 */
static GkExtent
extent_for(GkSpool *spool, const GkPage *page)
{
	if (page == NULL)
		return spool->chains->newest;
	return gk_extent_alloc(spool->spill,
						   sizeof(GkExtent) + gk_page_used(spool, page));
}

/*
 * Returns the first page that is not empty, from page to older ones, or NULL.
 */
static GkPage *
first_with_rows(const GkSpool *spool, GkPage *page)
{
	while (page != NULL && gk_page_used(spool, page) == 0)
		page = page->older;
	return page;
}

/* Writes a page's link and rows to its extent. */
static void
write_page(const GkSpool *spool, const GkPage *page, GkExtent extent)
{
	gk_host_write(spool->spill->file, extent.position, &page->previous,
				  (size_t) extent.size);
}

/* Spills all the rows in memory, and keeps the newest page for more. */
static void
write_pages(GkSpool *spool)
{
	GkChain *chain = own_chain(spool);
	GkPage *page = first_with_rows(spool, spool->page);
	GkExtent newest = extent_for(spool, page);

	for (GkExtent extent = newest; page != NULL;)
	{
		GkPage *older = first_with_rows(spool, page->older);

		page->previous = extent_for(spool, older);
		write_page(spool, page, extent);
		extent = page->previous;
		page = older;
	}
	chain->newest = newest;
	spool->older_bytes = gk_spool_bytes(spool);
	drop_pages(spool, true);
}

/*
 * Makes room for a row of row_bytes.  Returns false, with all rows spilled, if
 * the row is larger than any page that the budget allows.
 */
static bool
make_room(GkSpool *spool, size_t row_bytes)
{
	size_t size = next_page_size(spool, row_bytes);

	/* 1. Stay in memory for as long as the budget allows. */
	if (!has_spilled(spool) && may_add_page(spool, size))
	{
		add_page(spool, size);
		return true;
	}

	/* Spill.  A small page can always be had to collect the next rows in. */
	write_pages(spool);
	if (!may_add_page(spool, size))
		size = GK_SMALL_PAGE;

	/* 2. Fill the same page again, unless a better one can be had. */
	if (gk_spool_fits(spool, row_bytes) &&
		spool->page->size >= gk_max(size, GK_SMALL_PAGE))
		return true;

	/* 3. Give up if even that would not hold the row. */
	if (size < HEADER + row_bytes)
		return false;

	/* 4. Change to the better page. */
	drop_pages(spool, false);
	add_page(spool, size);
	return true;
}

/*
 * Makes room for gk_spool_put() in a spool of a fixed-width type.  That may
 * spill the rows, and free their pages.
 */
void
gk_spool_extend(GkSpool *spool)
{
	GK_ASSERT(!gk_has_blobs(spool->type));

	if (spool->page != NULL)
		open_page(spool);
	if (!gk_spool_has_room(spool))
		make_room(spool, sizeof(GkRow));
}

/*
 * Gives an empty spool a single page for this many bytes of rows, if the budget
 * allows.  Such rows need not be copied to be loaded, and the page can be used
 * again.  Without this, some orders of rows take a fifth longer to summarize.
 */
void
gk_spool_reserve(GkSpool *spool, size_t bytes)
{
	size_t size = HEADER + bytes;

	GK_ASSERT(gk_spool_bytes(spool) == 0);

	if (spool->spill != NULL && size > largest_page(spool->spill))
		size = largest_page(spool->spill);
	if ((spool->page == NULL || spool->page->size < size) &&
		gk_budget_allows(spool->spill, size))
	{
		drop_pages(spool, false);
		add_page(spool, size);
	}
}

/* Writes a row with a blob at record, and returns the copy of the blob. */
static const GkBlob *
put_record(char *record, const GkInput *input)
{
	size_t bytes = gk_record_bytes(input->blob.size);
	GkBlob *blob;

	/* The padding goes to the file too. */
	memset(record + bytes - 8, 0, 8);
	memcpy(record, &input->key, sizeof(int64_t));
	blob = gk_blob_init(record + sizeof(int64_t), input->blob.data,
						input->blob.size);
	blob->weight = input->weight;
	return blob;
}

/* Writes one row straight to the file, as it is too large for any page. */
static void
write_record(GkSpool *spool, const GkInput *input, size_t bytes)
{
	GkPage *page = gk_host_alloc(GK_SCRATCH, HEADER + bytes);
	GkExtent extent = gk_extent_alloc(spool->spill, sizeof(GkExtent) + bytes);

	GK_ASSERT(has_spilled(spool));

	page->previous = spool->chains->newest;
	put_record(page->data, input);
	write_page(spool, page, extent);
	gk_host_free(page);
	spool->chains->newest = extent;
	spool->older_bytes += bytes;
}

/*
 * Adds a row that has a blob.  Returns the spool's copy of the blob, or NULL if
 * the row went straight to the file.  The copy is valid until the spool spills
 * or is cleared.  If the spool has a spill space, the next row can make it
 * spill.
 */
const GkBlob *
gk_spool_add_blob(GkSpool *spool, const GkInput *input)
{
	size_t bytes = gk_record_bytes(input->blob.size);
	const GkBlob *blob = NULL;

	GK_ASSERT(gk_has_blobs(spool->type));

	if (gk_spool_fits(spool, bytes) || make_room(spool, bytes))
	{
		blob = put_record(spool->next, input);
		spool->next += bytes;
	}
	else
		write_record(spool, input, bytes);
	spool->blob_rows++;
	return blob;
}

/*
 * Moves all the rows to the file of the spill space, which the spool must have,
 * and frees all the pages.
 */
void
gk_spool_spill(GkSpool *spool)
{
	GK_ASSERT(spool->spill != NULL);

	write_pages(spool);
	drop_pages(spool, false);
}

/*
 * Spills the rows, and returns what another spool needs to attach them.  This
 * spool must have a spill space, and no attached rows.  It must not be cleared
 * while the other is in use, nor its file closed.
 */
GkExportedRows
gk_spool_export(GkSpool *spool)
{
	GK_ASSERT(!gk_spool_has_attached(spool));

	gk_spool_spill(spool);
	return (GkExportedRows){.file = spool->spill->file,
							.newest = spool->chains->newest,
							.rows = gk_spool_rows(spool),
							.bytes = gk_spool_bytes(spool)};
}

/*
 * Adds the rows that a spool of the same type has exported, without reading
 * them.  They have no particular place in the order of arrival.
 */
void
gk_spool_attach(GkSpool *spool, GkExportedRows exported)
{
	GkChain *chain = gk_host_alloc(spool->arena, sizeof(GkChain));
	GkChain **link = has_spilled(spool) ? &spool->chains->next : &spool->chains;

	*chain = (GkChain){.next = *link,
					   .file = exported.file,
					   .newest = exported.newest,
					   .is_attached = true};
	*link = chain;
	spool->older_bytes += exported.bytes;
	spool->blob_rows += exported.rows;
}

/*
 * Gives a spill space to a spool that has none.  Its pages are charged even
 * beyond the budget.
 */
void
gk_spool_set_spill_space(GkSpool *spool, GkSpillSpace *spill)
{
	GK_ASSERT(spool->spill == NULL);

	spool->spill = spill;
	for (const GkPage *page = spool->page; page != NULL; page = page->older)
		gk_budget_charge(spill, page->size);
}

/*
 * Empties the spool, but keeps the newest page if keep_page.  This cannot fail.
 * Returns the spool's chain in the file, which the caller passes to
 * gk_chain_free() once its own state is consistent.
 */
GkExtent
gk_spool_clear(GkSpool *spool, bool keep_page)
{
	GkExtent own = has_spilled(spool) ? spool->chains->newest : (GkExtent){0};

	drop_pages(spool, keep_page);
	spool->older_bytes = spool->blob_rows = 0;
	while (spool->chains != NULL)
	{
		GkChain *chain = spool->chains;

		spool->chains = chain->next;
		gk_host_free(chain);
	}
	return own;
}

/*
 * Frees all the extents of the chain of pages that gk_spool_clear() has
 * returned.  That chain may be empty.
 */
void
gk_chain_free(GkSpillSpace *spill, GkExtent chain)
{
	while (chain.size > 0)
	{
		GkExtent previous;

		gk_host_read(spill->file, chain.position, &previous, sizeof(previous));
		gk_extent_free(spill, chain);
		chain = previous;
	}
}

/* Frees the spool's pages and extents.  It is left empty, even on an error. */
void
gk_spool_free(GkSpool *spool)
{
	gk_chain_free(spool->spill, gk_spool_clear(spool, false));
}
