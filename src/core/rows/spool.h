/*
 * spool.h
 *	  A list of rows that starts in memory, and can spill to a file.
 *
 * Rows are appended to a page.  When the page is full, the spool adds a larger
 * one if the budget allows.  If not, it spills: it writes all its pages to the
 * file, and from then on fills and writes one page again and again.  Pages in
 * the file are chained like those in memory, newest first.  So a spool of any
 * length takes the same few bytes to describe:
 *
 *     in memory:    page   -> older    -> older
 *     in the file:  newest -> previous -> previous
 *
 * The rows in a page hold no pointers.  A row of a fixed-width type is a GkRow.
 * Any other row is a "record": its key, followed by its GkBlob.  No row moves
 * while it is in memory.
 */
#ifndef GK_SPOOL_H
#define GK_SPOOL_H

#include "core/rows/row.h"
#include "core/rows/spill.h"

/*
 * The most rows that a visitor gets at once, so that its arrays fit on the
 * stack.
 */
#define GK_VISIT_ROWS 512

/* A block of rows. */
typedef struct GkPage GkPage;
struct GkPage
{
	GkPage *older;
	size_t size; /* with this header */
	size_t used; /* bytes of data; not set in the newest page */

	/* The rest is what is written to the file. */
	GkExtent previous;
	char data[];
};

/* A chain of pages in a file: the spool's own, or one that it has attached. */
typedef struct GkChain GkChain;
struct GkChain
{
	GkChain *next;
	GkFile *file;
	GkExtent newest;
	bool is_attached;
};

/* The rows that a spool has spilled, for another spool to attach. */
typedef struct GkExportedRows
{
	GkFile *file;
	GkExtent newest;
	uint64_t rows;
	uint64_t bytes;
} GkExportedRows;

/* A list of rows.  The first two fields are all that most rows touch. */
typedef struct GkSpool
{
	char *next; /* where the next row goes */
	char *end;	/* of the room for rows; the spool's owner may lower it */
	const GkType *type;
	GkArena *arena;
	GkSpillSpace *spill;
	GkPage *page;		  /* the newest, or NULL */
	uint64_t older_bytes; /* of the rows that are not in that page */
	uint64_t blob_rows;	  /* the number of rows, if they have blobs */
	GkChain *chains;	  /* its own first, then attached ones; or NULL */
} GkSpool;

/* A row of any type that is to be added.  The weight is positive and finite. */
typedef struct GkInput
{
	int64_t key;
	double weight;
	GkBytes blob; /* the data to copy, unless the type is fixed-width */
} GkInput;

/* A spool's rows as an array.  It is valid until the spool changes. */
typedef struct GkLoadedRows
{
	const GkRow *rows;
	size_t count;
	void *copy; /* of the pages, or NULL if none was needed */
	GkRow *index;
} GkLoadedRows;

/* A position in a spool that has not spilled.  All zeros is its start. */
typedef struct GkMark
{
	const GkPage *page;
	size_t used;
} GkMark;

/*
 * Is given some rows of a scan.  They and their blobs last only for the call.
 */
typedef void (*GkVisitRows)(void *arg, const GkRow *rows, size_t count);

/* spool.c */
extern void gk_spool_init(GkSpool *spool, GkArena *arena, GkSpillSpace *spill,
						  const GkType *type);
extern bool gk_spool_would_spill(const GkSpool *spool, size_t bytes);
extern void gk_spool_extend(GkSpool *spool);
extern void gk_spool_reserve(GkSpool *spool, size_t bytes);
extern const GkBlob *gk_spool_add_blob(GkSpool *spool, const GkInput *input);
extern void gk_spool_spill(GkSpool *spool);
extern GkExportedRows gk_spool_export(GkSpool *spool);
extern void gk_spool_attach(GkSpool *spool, GkExportedRows exported);
extern void gk_spool_set_spill_space(GkSpool *spool, GkSpillSpace *spill);
extern GkExtent gk_spool_clear(GkSpool *spool, bool keep_page);
extern void gk_chain_free(GkSpillSpace *spill, GkExtent chain);
extern void gk_spool_free(GkSpool *spool);

/* scan.c */
extern void gk_spool_scan(const GkSpool *spool, GkVisitRows visit, void *arg);
extern void gk_spool_scan_since(const GkSpool *spool, GkMark *mark,
								GkVisitRows visit, void *arg);
extern GkLoadedRows gk_spool_load(const GkSpool *spool);
extern void gk_loaded_rows_free(GkLoadedRows rows);

/*
 * Returns the input for a value and a weight.  It points to the value's blob.
 */
static inline GkInput
gk_input(GkValue value, double weight)
{
	GkInput input = {.key = value.key, .weight = weight};

	if (value.blob != NULL)
		input.blob =
			(GkBytes){(const uint8_t *) value.blob->data, value.blob->size};
	return input;
}

/* Returns the input for a row, so that it can be added somewhere else. */
static inline GkInput
gk_row_input(const GkRow *row, bool has_blobs)
{
	return gk_input(gk_row_value(row, has_blobs),
					gk_row_weight(row, has_blobs));
}

/* Returns the bytes of a page that a row with a blob of this size takes. */
static inline size_t
gk_record_bytes(size_t size)
{
	return sizeof(int64_t) + gk_blob_bytes(size);
}

/* Returns the bytes of rows in one of a spool's pages. */
static inline size_t
gk_page_used(const GkSpool *spool, const GkPage *page)
{
	return page == spool->page ? (size_t) (spool->next - page->data)
							   : page->used;
}

/* Returns the bytes of all the rows, wherever they are. */
static inline uint64_t
gk_spool_bytes(const GkSpool *spool)
{
	return spool->older_bytes +
		   (spool->page ? gk_page_used(spool, spool->page) : 0);
}

/* Returns the number of rows, wherever they are. */
static inline uint64_t
gk_spool_rows(const GkSpool *spool)
{
	return gk_has_blobs(spool->type) ? spool->blob_rows
									 : gk_spool_bytes(spool) / sizeof(GkRow);
}

/* Are all the rows in memory, with none spilled or attached? */
static inline bool
gk_spool_in_memory(const GkSpool *spool)
{
	return spool->chains == NULL;
}

/* Does the spool have rows that it has attached from another? */
static inline bool
gk_spool_has_attached(const GkSpool *spool)
{
	return spool->chains != NULL &&
		   (spool->chains->is_attached || spool->chains->next != NULL);
}

/* Does the newest page have this many bytes free? */
static inline bool
gk_spool_fits(const GkSpool *spool, size_t bytes)
{
	return (uintptr_t) spool->end - (uintptr_t) spool->next >= bytes;
}

/* Does the newest page have room for a fixed-width row? */
static inline bool
gk_spool_has_room(const GkSpool *spool)
{
	return spool->next != spool->end;
}

/*
 * Adds a fixed-width row to a spool that has room.  This is the fast path of
 * the transition functions, which may use it on a stream's or exact rows'
 * spool.
 */
static inline void
gk_spool_put(GkSpool *spool, int64_t key, double weight)
{
	GK_ASSERT(gk_spool_has_room(spool) && !gk_has_blobs(spool->type));

	*(GkRow *) spool->next = (GkRow){.key = key, .weight = weight};
	spool->next += sizeof(GkRow);
}

/* Adds a row of any type, making room if need be. */
static inline void
gk_spool_add(GkSpool *spool, GkInput input)
{
	if (gk_has_blobs(spool->type))
	{
		gk_spool_add_blob(spool, &input);
		return;
	}
	if (!gk_spool_has_room(spool))
		gk_spool_extend(spool);
	gk_spool_put(spool, input.key, input.weight);
}

#endif /* GK_SPOOL_H */
