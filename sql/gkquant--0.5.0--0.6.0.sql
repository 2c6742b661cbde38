\echo Use "ALTER EXTENSION gkquant UPDATE TO '0.6.0'" to load this file. \quit
