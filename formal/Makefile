# docs/formal.md describes the targets. Paths in CERTIFICATES start at the repository's root.
PYTHON ?= python3
UPPER_BOUNDS := $(foreach name,m[0-9]-[0-9]* m[0-9]-weighted-[0-9]* blend-* schemes-*,$(wildcard ../certificates/$(name).cert.gz))
PUBLISHED := $(sort $(UPPER_BOUNDS:../%=%))
include ../certificates.mk
export CERTIFICATES
# The make that compiles the library would expand a $ in a path that it was handed.
MAKEOVERRIDES =

SOURCES := $(sort $(filter-out build/% Extracted/% Theorems/%,$(wildcard *.v */*.v)))
COQC := scripts/coq compile -q -w none -Q . Bipoint
OCAMLOPT := ocamlfind ocamlopt -O3 -inline 200 -package zarith,str,unix -I build
SOUNDNESS := $(addprefix Bipoint.Soundness.,checker_sound blend_checker_sound \
	streamed_checker_sound streamed_blend_checker_sound schemes_checker_sound)
MEANING := $(addprefix Bipoint.Meaning.,hypotheses_can_be_met no_rounding_below_6_5 no_rounding_at_1_1 \
	rounding_is_within_2 rounding_within_more)
GOLDEN := $(addprefix Bipoint.Golden.,no_rounding_below_golden no_rounding_within_below_golden)
BEST_BLEND := certificates/blend-m3-$(BLEND_BOUND).cert.gz
QUICK_SCHEMES := certificates/schemes-m2-1.295.cert.gz
BEST_SCHEMES := certificates/$(BEST).cert.gz

.PHONY: all m3 range range-within best check recheck test clean library tools
.DELETE_ON_ERROR:

all: Theorems/M2.vo build/check build/to_theorem
	@./assumptions.sh $(SOUNDNESS) Bipoint.Theorems.M2.rounding_at_1_3103 $(GOLDEN) $(MEANING)

m3: Theorems/M3.vo
	@./assumptions.sh Bipoint.Theorems.M3.rounding_at_1_3064

range: Theorems/Range.vo
range-within: Theorems/RangeWithin.vo
best: Theorems/Best.vo

check: build/check
	@cd .. && { $(SELECT); formal/build/check "$$@"; }

recheck: library
	@scripts/recheck.sh $(subst /,.,$(SOURCES:%.v=Bipoint.%))

test: Theorems/M2.vo build/check build/to_theorem
	cd .. && BIPOINT_FORMAL=1 "$(PYTHON)" -m pytest -q tests/formal

clean:
	rm -rf build Makefile.coq* .Makefile.coq.d
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '*.glob' -o -name '.*.aux' -o -name '.*.cache' \) -delete

tools:
	@scripts/installed.sh

library: tools
	@scripts/coq makefile -f _CoqProject $(SOURCES) -o Makefile.coq
	@$(MAKE) --no-print-directory -s -f Makefile.coq

Soundness.vo Kernel.vo Literals.vo Pieces.vo RangePieces.vo Golden.vo: library ;

# The checker is extracted only once its theorems have passed both guards.
build/verified.cmx: Extracted/Extract.v Soundness.vo assumptions.sh scripts/directives.sh
	@./assumptions.sh $(SOUNDNESS)
	@scripts/directives.sh Bipoint.Soundness
	mkdir -p build && cd build && ../scripts/coq compile -q -w none -Q .. Bipoint ../$<
	$(OCAMLOPT) -w -a -c build/verified.mli build/verified.ml

READER := build/zarith_integers.cmx build/source.cmx build/lines.cmx build/nodes.cmx build/reader.cmx
build/lines.cmx: build/source.cmx
build/nodes.cmx: build/lines.cmx
build/reader.cmx: build/nodes.cmx
build/coq_terms.cmx: build/reader.cmx
$(READER) build/coq_terms.cmx: build/%.cmx: Extracted/%.ml build/verified.cmx
	$(OCAMLOPT) -c $< -o $@

build/to_coq build/to_theorem: build/coq_terms.cmx
build/check build/to_coq build/to_theorem: build/%: Extracted/%.ml build/verified.cmx $(READER)
	$(OCAMLOPT) -c $< -o $@.cmx
	$(OCAMLOPT) -linkpkg $(filter %.cmx,$^) $@.cmx -o $@

build/CertificateM2.v: ../certificates/m2-1.3103.cert.gz
build/CertificateM3.v: ../certificates/m3-1.3064.cert.gz
build/CertificateM2.v build/CertificateM3.v: build/to_coq
	build/to_coq $(filter %.gz,$^) > $@

Theorems/M%.vo: Theorems/M%.v build/CertificateM%.v Kernel.vo Literals.vo
	$(COQC) -noglob build/CertificateM$*.v
	$(COQC) $<

# The script always runs. It tells by their contents, not their dates, which pieces it can use again.
Theorems/Range.vo Theorems/RangeWithin.vo Theorems/Best.vo: library build/check build/to_theorem

Theorems/Range.vo:
	@export MAKE="$(MAKE)"; exec scripts/theorem.sh ../$(BEST_BLEND) Best Range.factor_range

Theorems/RangeWithin.vo:
	@export MAKE="$(MAKE)"; exec scripts/theorem.sh ../$(QUICK_SCHEMES) Within RangeWithin.factor_range_within

Theorems/Best.vo:
	@export MAKE="$(MAKE)"; exec scripts/theorem.sh ../$(BEST_SCHEMES) Headline Best.factor_range_best
