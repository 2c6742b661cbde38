\echo Use "ALTER EXTENSION gkquant UPDATE TO '0.4.0'" to load this file. \quit

-- All that changes in 0.4.0 is in the library.
--
-- The aggregates keep a positive SSPACE.  From PostgreSQL 19, a negative one
-- marks a state that grows without bound, and stops the planner from putting
-- a partial aggregate below a join.  The exact weighted_median does collect
-- its rows, but in a file once its memory budget is spent, and its serialized
-- state carries at most 64 kB of them.  So the risk that the mark guards
-- against does not arise.  Before 19, a negative SSPACE would be read as the
-- default of 8 kB, and the planner would shun hashing many small groups.
