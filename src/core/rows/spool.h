/*
 * spool.h
 *	  Rows as they came, in memory or in a file.
 *
 * Rows are appended to a page.  When that is full the spool takes a larger one,
 * if its store allows.  If not, it writes all its pages to the file, and from
 * then on fills and writes one page again and again.  Pages in the file are
 * chained like those in memory, newest first, so a spool of any length takes
 * the same few bytes to describe:
 *
 *		page -> older -> older			chain -> previous -> previous
 *		       (in memory)						  (in the file)
 *
 * A page holds no pointer.  A row of a fixed-width type is a GkRow, and any
 * other is its key followed by its GkBlob.  No row moves while it is in memory.
 */
#ifndef GK_SPOOL_H
#define GK_SPOOL_H

#include "core/rows/row.h"
#include "core/rows/spill.h"

/* The most rows that a visitor is given at once. */
#define GK_VISIT_ROWS 512

typedef struct GkPage GkPage;
struct GkPage
{
	GkPage *older;
	size_t size; /* with this header */
	size_t used; /* of data; in the newest page the spool's next tells */

	/* From here on is what goes into the file. */
	GkExtent previous;
	char data[];
};

/* A chain of pages in a file: the spool's own, or one lent by another spool. */
typedef struct GkChain GkChain;
struct GkChain
{
	GkChain *next;
	GkFile *file;
	GkExtent newest;
	bool is_attached;
};

/* The rows that a spool has put into its file, for another spool to read. */
typedef struct GkExportedRows
{
	GkFile *file;
	GkExtent newest;
	uint64_t rows;
	uint64_t bytes;
} GkExportedRows;

typedef struct GkSpool
{
	char *next; /* where the next row goes */
	char *end;	/* of the room for rows; its owner may lower this */
	const GkType *type;
	GkArena *arena;
	GkSpillSpace *spill;
	GkPage *page;		  /* the newest, or NULL */
	uint64_t older_bytes; /* of the rows that are not in that page */
	uint64_t blob_rows;	  /* all its rows, if they have blobs */
	GkChain *
		chains; /* its own first, then any borrowed; NULL if all is in memory */
} GkSpool;

/* A row of any type on its way in.  The weight is positive and finite. */
typedef struct GkInput
{
	int64_t key;
	double weight;
	GkBytes blob; /* its data, to be copied; unused for a fixed-width type */
} GkInput;

/* All of a spool's rows in order, good until that changes or they are freed. */
typedef struct GkLoadedRows
{
	const GkRow *rows;
	size_t count;
	void *copy; /* or NULL, if they are where they were */
	GkRow *index;
} GkLoadedRows;

/* A place in a spool that stays in memory.  All zeros is its start. */
typedef struct GkMark
{
	const GkPage *page;
	size_t used;
} GkMark;

/* The rows and their blobs are good only during the call. */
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

static inline GkInput
gk_input(GkValue value, double weight)
{
	GkInput input = {.key = value.key, .weight = weight};

	if (value.blob != NULL)
		input.blob =
			(GkBytes){(const uint8_t *) value.blob->data, value.blob->size};
	return input;
}

static inline GkInput
gk_row_input(const GkRow *row, bool has_blobs)
{
	return gk_input(gk_row_value(row, has_blobs),
					gk_row_weight(row, has_blobs));
}

/* What a row with a blob of this size takes in a page. */
static inline size_t
gk_record_bytes(size_t size)
{
	return sizeof(int64_t) + gk_blob_bytes(size);
}

static inline size_t
gk_page_used(const GkSpool *spool, const GkPage *page)
{
	return page == spool->page ? (size_t) (spool->next - page->data)
							   : page->used;
}

static inline uint64_t
gk_spool_bytes(const GkSpool *spool)
{
	return spool->older_bytes +
		   (spool->page ? gk_page_used(spool, spool->page) : 0);
}

static inline uint64_t
gk_spool_rows(const GkSpool *spool)
{
	return gk_has_blobs(spool->type) ? spool->blob_rows
									 : gk_spool_bytes(spool) / sizeof(GkRow);
}

static inline bool
gk_spool_in_memory(const GkSpool *spool)
{
	return spool->chains == NULL;
}

/* Does the spool have rows that another spool has lent it? */
static inline bool
gk_spool_has_attached(const GkSpool *spool)
{
	return spool->chains != NULL &&
		   (spool->chains->is_attached || spool->chains->next != NULL);
}

static inline bool
gk_spool_fits(const GkSpool *spool, size_t bytes)
{
	return (uintptr_t) spool->end - (uintptr_t) spool->next >= bytes;
}

/* For a row of a fixed-width type. */
static inline bool
gk_spool_has_room(const GkSpool *spool)
{
	return spool->next != spool->end;
}

/* There must be room. */
static inline void
gk_spool_put(GkSpool *spool, int64_t key, double weight)
{
	*(GkRow *) spool->next = (GkRow){.key = key, .weight = weight};
	spool->next += sizeof(GkRow);
}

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
