EXTENSION = gkquant
MODULE_big = gkquant
OBJS = $(patsubst %.c,%.o,$(sort $(wildcard src/*/*.c)))
DATA = $(wildcard sql/gkquant--*.sql)

# A fused multiply-add would make summaries differ from machine to machine.
PG_CFLAGS = -ffp-contract=off
PG_CPPFLAGS = -Isrc

# JIT inlining would compile the source again, without the flag above.
override with_llvm = no

# setup creates the extension and the helpers that the other tests use.
TESTS = $(sort $(basename $(notdir $(wildcard sql_tests/*.sql))))
REGRESS = setup $(filter-out setup,$(TESTS))
REGRESS_OPTS = --inputdir=build/regress --outputdir=build/regress --encoding=UTF8
REGRESS_PREP = build/regress/sql
EXTRA_CLEAN = build

PG_CONFIG ?= pg_config
export PG_CONFIG
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))

ifneq ($(PGXS),)
include $(PGXS)
else
# Targets such as "make test" install what is missing, so they must still work.
all install installcheck:
	$(error PostgreSQL's server headers were not found. Install them, or set PG_CONFIG)
endif

$(OBJS): $(wildcard src/*/*.h)

# pg_regress insists on these two names.
build/regress/sql:
	mkdir -p $(@D)
	ln -sfn ../../expected $(@D)/expected
	ln -sfn ../../sql_tests $@

include scripts/development.mk
