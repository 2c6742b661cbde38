/*
 * compat.h
 *	  All that differs between PostgreSQL 14 and 19.
 */
#ifndef GK_COMPAT_H
#define GK_COMPAT_H

/* Before 14.5, an install script could take over an object of a user's. */
#if PG_VERSION_NUM < 140005
#error "gkquant needs PostgreSQL 14.5 or later"
#endif

#include "core/compiler.h"

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#else
/* Before 16, the server's macros assume that every symbol is exported. */
#ifndef WIN32
#undef PGDLLEXPORT
#define PGDLLEXPORT GK_EXPORT
#endif

/* Before 16, a walker's type has no parameter list, which C23 reads as void. */
#include "nodes/nodeFuncs.h"
#define planstate_tree_walker(node, walker, context)                           \
	planstate_tree_walker(node, (bool (*)())(void (*)(void))(walker), context)
#define expression_tree_walker(node, walker, context)                          \
	expression_tree_walker(node, (bool (*)())(void (*)(void))(walker), context)
#define expression_tree_mutator(node, mutator, context)                        \
	expression_tree_mutator(node, (Node * (*) ())(void (*)(void))(mutator),    \
							context)
#define query_tree_walker(query, walker, context, flags)                       \
	query_tree_walker(query, (bool (*)())(void (*)(void))(walker), context,    \
					  flags)

/* Before 16, an input function can report bad input only by raising it. */
#define ereturn(context, dummy_value, ...) ereport(ERROR, __VA_ARGS__)
#endif

/* PG_FUNCTION_INFO_V1(), which before 16 does not export the function. */
#define SQL_FUNCTION(name)                                                     \
	extern PGDLLEXPORT Datum name(PG_FUNCTION_ARGS);                           \
	PG_FUNCTION_INFO_V1(name)

#if PG_VERSION_NUM < 150000
#define MarkGUCPrefixReserved(prefix) EmitWarningsOnPlaceholders(prefix)
#endif

#if PG_VERSION_NUM >= 160000
#define FUNCTION_ACLCHECK(function, role, mode)                                \
	object_aclcheck(ProcedureRelationId, function, role, mode)
#else
#define FUNCTION_ACLCHECK(function, role, mode)                                \
	pg_proc_aclcheck(function, role, mode)
#endif

/* Do abbreviated keys compare as unsigned?  Before 15 there is no telling. */
#if PG_VERSION_NUM >= 150000
#define COMPARES_AS_UNSIGNED(ssup)                                             \
	((ssup)->comparator == ssup_datum_unsigned_cmp)
#else
#define COMPARES_AS_UNSIGNED(ssup) false
#endif

/* A memory context for chunks that are freed in the order of allocation. */
#if PG_VERSION_NUM >= 150000
#define GENERATION_CONTEXT_CREATE(parent, name)                                \
	GenerationContextCreate(parent, name, 0, (Size) 8 * 1024, (Size) 128 * 1024)
#else
#define GENERATION_CONTEXT_CREATE(parent, name)                                \
	GenerationContextCreate(parent, name, (Size) 32 * 1024)
#endif

#if PG_VERSION_NUM < 170000
#define INTERVAL_IS_NOBEGIN(interval) false
#define INTERVAL_IS_NOEND(interval) false
#endif

#if PG_VERSION_NUM >= 170000
#include "common/file_utils.h" /* PG_TEMP_FILE_PREFIX */
#define ESTIMATE_ARRAY_LENGTH(root, array) estimate_array_length(root, array)
#else
#define ESTIMATE_ARRAY_LENGTH(root, array) estimate_array_length(array)
#endif

#if PG_VERSION_NUM >= 180000
/* From 18, a module has a version, and ExecutorRun() has no execute_once. */
#define EXECUTOR_RUN_PARAMETERS                                                \
	QueryDesc *query, ScanDirection direction, uint64 count
#define EXECUTOR_RUN_ARGUMENTS query, direction, count
#else
#define PG_MODULE_MAGIC_EXT(...) PG_MODULE_MAGIC
#define EXECUTOR_RUN_PARAMETERS                                                \
	QueryDesc *query, ScanDirection direction, uint64 count, bool once
#define EXECUTOR_RUN_ARGUMENTS query, direction, count, once
#endif

/* From 19, the planner is told about any EXPLAIN that it works for. */
#if PG_VERSION_NUM >= 190000
#define PLANNER_PARAMETERS                                                     \
	Query *query, const char *text, int options, ParamListInfo parameters,     \
		ExplainState *explain
#define PLANNER_ARGUMENTS query, text, options, parameters, explain
#else
#define PLANNER_PARAMETERS                                                     \
	Query *query, const char *text, int options, ParamListInfo parameters
#define PLANNER_ARGUMENTS query, text, options, parameters
#endif

/* What pushJsonbValue() is given a pointer to, and how it ends an object. */
#if PG_VERSION_NUM >= 190000
#define JSONB_BUILDER JsonbInState
#define END_JSONB_OBJECT(builder)                                              \
	(pushJsonbValue(builder, WJB_END_OBJECT, NULL), (builder)->result)
#else
#define JSONB_BUILDER JsonbParseState *
#define END_JSONB_OBJECT(builder) pushJsonbValue(builder, WJB_END_OBJECT, NULL)
#endif

#endif /* GK_COMPAT_H */
