# The source directory.  "make -f" from elsewhere builds in the current one.
top := $(dir $(firstword $(MAKEFILE_LIST)))
files = $(sort $(patsubst $(top)%,%,$(wildcard $(addprefix $(top),$(1)))))

EXTENSION = gkquant
MODULE_big = gkquant
OBJS = $(patsubst %.c,%.o,$(call files,src/core/*/*.c src/pg/*.c src/pg/*/*.c))
MODULES = gkquant_rewrite
REWRITE_OBJS = $(patsubst %.c,%.o,$(call files,src/rewrite/*.c))
DATA = $(call files,sql/gkquant--*.sql)

# A fused multiply-add would make summaries differ from machine to machine.
# Only SQL_FUNCTION()s are exported, so another module's names cannot replace ours.
PG_CFLAGS = -ffp-contract=off -fvisibility=hidden
PG_CPPFLAGS = -I$(top)src

# JIT inlining would compile the source again, without the flags above.
override with_llvm = no

# setup creates the extension and the helpers that the other tests use.
REGRESS_TESTS ?= $(basename $(notdir $(call files,sql_tests/*.sql)))
REGRESS = setup $(filter-out setup,$(REGRESS_TESTS))
REGRESS_OPTS = --inputdir=build/regress --outputdir=build/regress --encoding=UTF8
REGRESS_PREP = regress-links
EXTRA_CLEAN = build $(REWRITE_OBJS)

PG_CONFIG ?= pg_config
export PG_CONFIG
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))

# Debian has PGXS in one package, and the server's headers in another.
CONFIG_HEADER := $(wildcard $(shell $(PG_CONFIG) --includedir-server 2>/dev/null)/pg_config.h)

ifneq ($(and $(PGXS),$(CONFIG_HEADER)),)
include $(PGXS)

# GK_ASSERTIONS=1 turns our assertions on, even for a server that has none.
ifeq ($(GK_ASSERTIONS),1)
override CPPFLAGS += -DUSE_ASSERT_CHECKING -DGK_ASSERTIONS
# The core includes no PostgreSQL header, so it is told if the server has them.
else ifneq ($(shell grep '^.define USE_ASSERT_CHECKING' '$(CONFIG_HEADER)'),)
override CPPFLAGS += -DGK_ASSERTIONS
endif
else
# Targets such as "make test" install what is missing, so they must still work.
all install installcheck:
	$(error PostgreSQL's server headers were not found. Install them, or set PG_CONFIG)
endif

.PHONY: object-directories regress-links

$(OBJS) $(REWRITE_OBJS): $(call files,src/*/*.h src/*/*/*.h) build/server

# This file must round as percentile_cont() does.
src/pg/value/contracted.o: override CFLAGS := $(filter-out -ffp-contract=off,$(CFLAGS))

# PGXS makes a second library only from one object, so its objects are joined.
gkquant_rewrite.o: $(REWRITE_OBJS)
	$(CC) $(CFLAGS) -r -nostdlib $^ -o $@

# This file names the server and the assertions, so that other objects are out of date.
BUILT_FOR = $(CONFIG_HEADER) $(GK_ASSERTIONS)
build/server: object-directories
	@mkdir -p build
	@test "$$(cat $@ 2>/dev/null)" = '$(BUILT_FOR)' || echo '$(BUILT_FOR)' >$@

object-directories:
	@mkdir -p $(sort $(dir $(OBJS) $(REWRITE_OBJS)))

# pg_regress insists on these two names.
regress-links:
	@mkdir -p build/regress
	@ln -sfn "$$(cd $(top) && pwd)/expected" build/regress/expected
	@ln -sfn "$$(cd $(top) && pwd)/sql_tests" build/regress/sql

ifeq ($(top),./)
include scripts/development.mk
endif
