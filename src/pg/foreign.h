/*
 * foreign.h
 *	  Whether a table's rows can come from another server.
 *
 * Both libraries ask this, so the code is in the header.
 */
#ifndef GK_FOREIGN_H
#define GK_FOREIGN_H

#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "nodes/parsenodes.h"
#include "utils/lsyscache.h"

/*
 * Is the table of a range table entry a foreign table, or does the query read a
 * partition or a child of it that is one?  This takes no lock.
 */
static inline bool
gk_reads_foreign_table(const RangeTblEntry *table)
{
	ListCell *cell;

	Assert(table->rtekind == RTE_RELATION);

	if (!table->inh)
		return table->relkind == RELKIND_FOREIGN_TABLE;
	foreach(cell, find_all_inheritors(table->relid, NoLock, NULL))
	{
		if (get_rel_relkind(lfirst_oid(cell)) == RELKIND_FOREIGN_TABLE)
			return true;
	}
	return false;
}

#endif /* GK_FOREIGN_H */
