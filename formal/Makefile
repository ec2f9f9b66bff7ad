# docs/formal.md describes the targets. Paths in CERTIFICATES start at the repository's root.
PYTHON ?= python3
UPPER_BOUNDS := $(wildcard ../certificates/m[0-9]-[0-9]*.cert.gz ../certificates/m[0-9]-weighted-[0-9]*.cert.gz)
CERTIFICATES ?= $(sort $(UPPER_BOUNDS:../%=%))
# The shell reads the paths from its environment, so that they stay text.
export CERTIFICATES

SOURCES := $(sort $(filter-out build/% Extracted/% Theorems/%,$(wildcard *.v */*.v)))
COQC := coqc -Q $(CURDIR) Bipoint
OCAMLOPT := ocamlfind ocamlopt -O3 -inline 200 -package zarith,str,unix -I build
PACKAGES := coq libcoq-bignums libcoq-core-ocaml-dev libzarith-ocaml-dev ocaml-findlib
MEANING := hypotheses_can_be_met no_rounding_below_6_5 no_rounding_at_1_1

.PHONY: all m3 check test clean library tools
.DELETE_ON_ERROR:

all: Theorems/M2.vo build/check
	@./assumptions.sh Bipoint.Soundness.checker_sound Bipoint.Theorems.M2.rounding_at_1_3103 \
		$(MEANING:%=Bipoint.Meaning.%)

m3: Theorems/M3.vo
	@./assumptions.sh Bipoint.Theorems.M3.rounding_at_1_3064

check: build/check
	@cd .. && formal/build/check $$CERTIFICATES

test: Theorems/M2.vo build/check
	cd .. && BIPOINT_FORMAL=1 "$(PYTHON)" -m pytest -q tests/formal

clean:
	rm -rf build Makefile.coq* .Makefile.coq.d
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '*.glob' -o -name '.*.aux' -o -name '.*.cache' \) -delete

tools:
	@{ test -d "$$(coqc -where)/user-contrib/Bignums" && ocamlfind query zarith && ocamlfind ocamlopt -version; } \
		>/dev/null 2>&1 || { echo "This needs Coq 8.16. On Debian 12: apt-get install $(PACKAGES)" >&2; exit 2; }

library: tools
	@coq_makefile -f _CoqProject $(SOURCES) -o Makefile.coq
	@$(MAKE) --no-print-directory -s -f Makefile.coq

Soundness.vo Kernel.vo: library ;

# The checker is extracted only once its theorem has passed the test of assumptions.
build/verified.cmx: Extracted/Extract.v Soundness.vo
	@./assumptions.sh Bipoint.Soundness.checker_sound
	mkdir -p build && cd build && $(COQC) ../$<
	$(OCAMLOPT) -w -a -c build/verified.mli build/verified.ml

build/reader.cmx: Extracted/reader.ml build/verified.cmx
	$(OCAMLOPT) -c $< -o $@

build/check build/to_coq: build/%: Extracted/%.ml build/reader.cmx
	$(OCAMLOPT) -c $< -o $@.cmx
	$(OCAMLOPT) -linkpkg build/verified.cmx build/reader.cmx $@.cmx -o $@

build/CertificateM2.v: ../certificates/m2-1.3103.cert.gz
build/CertificateM3.v: ../certificates/m3-1.3064.cert.gz
build/CertificateM2.v build/CertificateM3.v: build/to_coq
	build/to_coq $(filter %.gz,$^) > $@

Theorems/%.vo: Theorems/%.v build/Certificate%.v Kernel.vo
	$(COQC) -noglob build/Certificate$*.v
	$(COQC) $<
