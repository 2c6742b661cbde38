/*
 * host.c
 *	  A host for the core outside PostgreSQL, which can fail on demand.
 *
 * Every allocation is its own malloc(), so the sanitizers see each bound.
 */
#include "host.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/format/codec.h"

#define BLOB_SIZE 16
#define MAX_PADDING 16384
#define FILE_START (UINT64_C(0x100000000) - 5000)

typedef struct Block
{
	struct Block *previous;
	struct Block *next;
	GkArena *arena;
	size_t size;
} Block;

struct GkArena
{
	Block *first;
	size_t bytes;
};

struct GkFile
{
	GkFile *older;
	char *bytes;
	size_t size;
	size_t capacity;
};

static GkFile *files;
static GkArena scratch;
static GkArena lasting;

GkArena *const host_arena = &lasting;
jmp_buf *host_catcher;
long host_countdown;
bool host_spares_interrupts;
size_t host_peak;
uint64_t host_traffic;
size_t host_padding;
char host_context[200];

void
gk_host_assertion_failed(const char *condition, const char *file, int line)
{
	fprintf(stderr, "%s:%d: check failed: %s\n  in %s\n", file, line, condition,
			host_context);
	abort();
}

static _Noreturn void
raise_error(int code)
{
	CHECK(host_catcher != NULL);
	longjmp(*host_catcher, code);
}

void
gk_host_fail(GkFailure failure)
{
	raise_error(HOST_FAILED(failure));
}

static void
count_down(void)
{
	if (host_countdown > 0 && --host_countdown == 0)
		raise_error(HOST_INJECTED);
}

void
gk_host_check_interrupts(void)
{
	if (!host_spares_interrupts)
		count_down();
}

/* Each seed is new, but the same in every run. */
uint64_t
gk_host_random_seed(void)
{
	static uint64_t calls;

	return ++calls << 32;
}

void *
gk_host_alloc(GkArena *arena, size_t size)
{
	Block *block;

	count_down();
	block = malloc(sizeof(Block) + size);
	CHECK(block != NULL);
	if (arena == GK_SCRATCH)
		arena = &scratch;
	*block = (Block){.next = arena->first, .arena = arena, .size = size};
	if (arena->first != NULL)
		arena->first->previous = block;
	arena->first = block;
	arena->bytes += size;
	host_traffic += size;
	if (scratch.bytes + lasting.bytes > host_peak)
		host_peak = scratch.bytes + lasting.bytes;
	return block + 1;
}

void
gk_host_free(void *pointer)
{
	Block *block = (Block *) pointer - 1;

	if (block->previous != NULL)
		block->previous->next = block->next;
	else
		block->arena->first = block->next;
	if (block->next != NULL)
		block->next->previous = block->previous;
	block->arena->bytes -= block->size;
	free(block);
}

size_t
host_bytes(GkArena *arena)
{
	return (arena == GK_SCRATCH ? &scratch : arena)->bytes;
}

void
host_reset(GkArena *arena)
{
	if (arena == GK_SCRATCH)
		arena = &scratch;
	for (; arena == &lasting && files != NULL; files = files->older)
		free(files->bytes);
	for (Block *block = arena->first, *next; block != NULL; block = next)
	{
		next = block->next;
		free(block);
	}
	*arena = (GkArena){0};
}

GkSpillSpace *
host_spill_space(size_t limit)
{
	GkSpillSpace *spill = gk_host_alloc(host_arena, sizeof(GkSpillSpace));

	*spill =
		(GkSpillSpace){.budget = gk_host_alloc(host_arena, sizeof(GkBudget)),
					   .arena = host_arena,
					   .file = gk_host_alloc(host_arena, sizeof(GkFile)),
					   .end = FILE_START};
	*spill->budget = (GkBudget){.limit = limit};
	*spill->file = (GkFile){.older = files};
	files = spill->file;
	return spill;
}

uint64_t
host_file_size(const GkSpillSpace *spill)
{
	return spill->file->size;
}

/* A write that fails has done some damage first. */
void
gk_host_write(GkFile *file, uint64_t position, const void *data, size_t size)
{
	size_t end = (size_t) (position - FILE_START) + size;

	CHECK(position >= FILE_START && position - FILE_START < INT32_MAX);
	if (end > file->capacity)
	{
		file->capacity = 2 * end;
		file->bytes = realloc(file->bytes, file->capacity);
		CHECK(file->bytes != NULL);
	}
	file->size = end > file->size ? end : file->size;
	memset(file->bytes + end - size, 0xAB, size);
	count_down();
	host_traffic += size;
	memcpy(file->bytes + end - size, data, size);
}

void
gk_host_read(GkFile *file, uint64_t position, void *data, size_t size)
{
	CHECK(position >= FILE_START && position - FILE_START + size <= file->size);
	count_down();
	host_traffic += size;
	memcpy(data, file->bytes + (position - FILE_START), size);
}

static int
compare_blobs(const GkType *type, const GkBlob *a, const GkBlob *b)
{
	int order = memcmp(a->data, b->data, a->size < b->size ? a->size : b->size);

	(void) type;
	gk_host_check_interrupts();
	return order != 0 ? order : (a->size > b->size) - (a->size < b->size);
}

static GkBytes
blob_to_stored(const GkType *type, const GkBlob *blob)
{
	(void) type;
	return (GkBytes){(const uint8_t *) blob->data, blob->size};
}

/* The key leaves out the eighth byte, so that some keys tie and some do not. */
static GkValue
blob_from_stored(const GkType *type, GkBytes stored)
{
	void *space = gk_host_alloc(GK_SCRATCH, gk_blob_bytes(stored.size));
	int64_t key = 0;

	(void) type;
	for (int i = 0; i < 7; i++)
		key = key << 8 | stored.data[i];
	return (GkValue){key, gk_blob_init(space, stored.data, stored.size)};
}

const GkType *
host_find_type(GkTypeCode code)
{
	static GkType types[GK_LAST_TYPE_CODE + 1];

	if (code == GK_NUMERIC || code == GK_INTERVAL)
		types[code] =
			(GkType){code, compare_blobs, blob_to_stored, blob_from_stored};
	types[code].code = code;
	return &types[code];
}

/* Keys are cast to blobs, and lose their lowest bits as a float would. */
const GkType *
gk_host_common_type(const GkType *a, const GkType *b)
{
	return gk_has_blobs(a) ? a : b;
}

GkValue
gk_host_cast(const GkType *from, const GkType *to, GkValue value)
{
	CHECK(from == KEY_TYPE && to == BLOB_TYPE);
	return host_value(to, HOST_CAST(value.key));
}

GkSummary *
gk_host_unpack(GkBytes stored)
{
	char problem[GK_PROBLEM_SIZE];
	GkSummary *summary = gk_decode(stored, host_find_type, problem);

	CHECK(summary != NULL);
	return summary;
}

GkValue
host_value(const GkType *type, int64_t number)
{
	uint64_t biased = (uint64_t) number ^ (uint64_t) INT64_MIN;
	static uint8_t bytes[BLOB_SIZE + MAX_PADDING];

	if (!gk_has_blobs(type))
		return (GkValue){number, NULL};
	for (int i = 0; i < 8; i++)
		bytes[i] = (uint8_t) (biased >> (56 - 8 * i));
	return blob_from_stored(
		type, (GkBytes){bytes, BLOB_SIZE + (size_t) (biased % 1009) *
											   host_padding / 1009});
}

int64_t
host_number(GkValue value)
{
	uint64_t biased = 0;

	if (value.blob == NULL)
		return value.key;
	for (int i = 0; i < 8; i++)
		biased = biased << 8 | (uint8_t) value.blob->data[i];
	return (int64_t) (biased ^ (uint64_t) INT64_MIN);
}

int
host_compare(const GkType *a_type, GkValue a, const GkType *b_type, GkValue b,
			 void *arg)
{
	(void) arg;
	CHECK(a_type == b_type);
	return gk_compare(a_type, a, b);
}
