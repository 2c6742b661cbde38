\echo Use "ALTER EXTENSION gkquant UPDATE TO '0.8.0'" to load this file. \quit

-- This release changes only the libraries.
