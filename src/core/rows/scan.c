/*
 * scan.c
 *	  Reading a spool: a page at a time, or all at once.
 */
#include "core/rows/spool.h"

/* The state of one pass over a spool. */
typedef struct Scan
{
	bool has_blobs;
	GkVisitRows visit;
	void *arg;
	GkExtent *buffer; /* a page from the file, or NULL */
	size_t buffer_size;
} Scan;

/*
 * Makes a GkRow for each record from *next to end, but for at most most of
 * them.  Advances *next, and returns the number of rows.
 */
static size_t
index_records(const char **next, const char *end, GkRow *rows, size_t most)
{
	const char *record = *next;
	size_t count = 0;

	for (; record < end && count < most; count++)
	{
		const GkBlob *blob = (const GkBlob *) (record + sizeof(int64_t));

		gk_check_interrupts_at(count);
		rows[count] = (GkRow){.key = *(const int64_t *) record, .blob = blob};
		record += gk_record_bytes(blob->size);
	}
	*next = record;
	return count;
}

/*
 * Passes the rows in a part of a page to the visitor, a few hundred at a time.
 */
static void
visit_bytes(const Scan *scan, const char *next, const char *end)
{
	while (next < end)
	{
		GkRow index[GK_VISIT_ROWS];
		const GkRow *rows = scan->has_blobs ? index : (const GkRow *) next;
		size_t count = (size_t) (end - next) / sizeof(GkRow);

		if (scan->has_blobs)
			count = index_records(&next, end, index, GK_VISIT_ROWS);
		else
		{
			count = count < GK_VISIT_ROWS ? count : GK_VISIT_ROWS;
			next += count * sizeof(GkRow);
		}
		gk_host_check_interrupts();
		scan->visit(scan->arg, rows, count);
	}
}

/* Visits the rows in memory that were added after a mark. */
static void
visit_pages(const Scan *scan, const GkSpool *spool, GkMark since)
{
	for (const GkPage *page = spool->page; page != NULL; page = page->older)
	{
		visit_bytes(scan, page->data + (page == since.page ? since.used : 0),
					page->data + gk_page_used(spool, page));
		if (page == since.page)
			break;
	}
}

/* Visits the rows of a chain of pages in a file, given its newest extent. */
static void
visit_chain(Scan *scan, GkFile *file, GkExtent extent)
{
	for (; extent.size > 0; extent = *scan->buffer)
	{
		size_t size = (size_t) extent.size;

		if (scan->buffer == NULL || size > scan->buffer_size)
		{
			if (scan->buffer != NULL)
				gk_host_free(scan->buffer);
			scan->buffer = gk_host_alloc(GK_SCRATCH, size);
			scan->buffer_size = size;
		}
		gk_host_read(file, extent.position, scan->buffer, size);
		visit_bytes(scan, (const char *) (scan->buffer + 1),
					(const char *) scan->buffer + size);
	}
}

/*
 * Passes every row to visit, in an order that depends on the sizes of the
 * pages.  visit must not change the spool.
 */
void
gk_spool_scan(const GkSpool *spool, GkVisitRows visit, void *arg)
{
	Scan scan = {gk_has_blobs(spool->type), visit, arg, NULL, 0};

	visit_pages(&scan, spool, (GkMark){0});
	for (const GkChain *chain = spool->chains; chain; chain = chain->next)
		visit_chain(&scan, chain->file, chain->newest);
	if (scan.buffer != NULL)
		gk_host_free(scan.buffer);
}

/*
 * Visits the rows that were added after *mark, and moves the mark to the end.
 * The spool must be in memory.  The blobs stay valid for as long as their page.
 */
void
gk_spool_scan_since(const GkSpool *spool, GkMark *mark, GkVisitRows visit,
					void *arg)
{
	Scan scan = {gk_has_blobs(spool->type), visit, arg, NULL, 0};

	GK_ASSERT(gk_spool_in_memory(spool));

	visit_pages(&scan, spool, *mark);
	if (spool->page != NULL)
		*mark = (GkMark){spool->page, gk_page_used(spool, spool->page)};
}

/*
 * Reads a chain of pages so that its rows end at end, and returns where they
 * start.  Each page's link lands just before its rows, and is overwritten by
 * the next page.  So there must be room for one more link before the start.
 */
static char *
read_chain(GkFile *file, GkExtent extent, char *end)
{
	while (extent.size > 0)
	{
		char *start = end - extent.size;

		gk_host_read(file, extent.position, start, (size_t) extent.size);
		memcpy(&extent, start, sizeof(extent));
		end = start + sizeof(extent);
	}
	return end;
}

/*
 * Copies all of a spool's rows, in their order of arrival, to just before end.
 */
static void
copy_all(const GkSpool *spool, char *end)
{
	for (const GkPage *page = spool->page; page != NULL; page = page->older)
	{
		gk_host_check_interrupts();
		end -= gk_page_used(spool, page);
		gk_copy(end, page->data, gk_page_used(spool, page));
	}
	for (const GkChain *chain = spool->chains; chain; chain = chain->next)
		end = read_chain(chain->file, chain->newest, end);
}

/*
 * Returns the rows of a spool that is not empty as an array, in their order of
 * arrival.  They are copied to scratch memory unless they are in one page.  The
 * array is valid until the spool changes or gk_loaded_rows_free() is called.
 */
GkLoadedRows
gk_spool_load(const GkSpool *spool)
{
	size_t bytes = (size_t) gk_spool_bytes(spool);
	GkLoadedRows all = {.count = (size_t) gk_spool_rows(spool)};
	const char *start;

	GK_ASSERT(gk_spool_rows(spool) > 0);

	if (spool->older_bytes == 0)
		start = spool->page->data;
	else
	{
		all.copy = gk_host_alloc(GK_SCRATCH, sizeof(GkExtent) + bytes);
		start = (char *) all.copy + sizeof(GkExtent);
		copy_all(spool, (char *) all.copy + sizeof(GkExtent) + bytes);
	}

	all.rows = (const GkRow *) start;
	if (gk_has_blobs(spool->type))
	{
		all.rows = all.index =
			gk_host_alloc(GK_SCRATCH, all.count * sizeof(GkRow));
		index_records(&start, start + bytes, all.index, all.count);
	}
	return all;
}

/* Frees whatever gk_spool_load() allocated. */
void
gk_loaded_rows_free(GkLoadedRows rows)
{
	if (rows.copy != NULL)
		gk_host_free(rows.copy);
	if (rows.index != NULL)
		gk_host_free(rows.index);
}
