# What the Makefiles here and in formal/ share.

# The best published bounds: of a blend of m=3, and of any blend, with its m.
BLEND_BOUND = 1.2979
RECORD_BOUND = 1.2973
RECORD = blend-m4-$(RECORD_BOUND)
# By schemes: the quickest proof below the blends' barrier, and the best bound of all.
SCHEMES_BOUND = 1.295
QUICKEST = quick-m2-$(SCHEMES_BOUND)
BEST_BOUND = 1.288
BEST = schemes-m2-$(BEST_BOUND)

# Which files `make check` and `make formal-check` read. CERTIFICATES is a list, in which patterns work.
# CERTIFICATE is one path, taken as it is written. The shell reads both from its environment, so that
# they stay text.
override CERTIFICATE := $(value CERTIFICATE)
CERTIFICATES ?= $(if $(CERTIFICATE),,$(PUBLISHED))
export CERTIFICATE

# Sets the shell's arguments to the paths. A list that as a whole is the name of a file means that file.
SELECT = if [ -e "$$CERTIFICATES" ]; then set -- "$$CERTIFICATES"; else set -- $$CERTIFICATES; fi; \
	set -- "$$@" $${CERTIFICATE:+"$$CERTIFICATE"}
