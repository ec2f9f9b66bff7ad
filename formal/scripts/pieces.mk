# Compiles the files that to_theorem wrote in FOLDER, as the library NAME. theorem.sh runs it in formal/.
COQC := scripts/coq compile -q -w none -noglob -Q . Bipoint -Q $(FOLDER) $(NAME)
PIECES := $(patsubst %.v,%.vo,$(sort $(wildcard $(FOLDER)/Piece*.v)))

$(FOLDER)/Bound.vo: $(PIECES)
$(PIECES): $(FOLDER)/Header.vo

$(FOLDER)/Piece%.vo: $(FOLDER)/Piece%.v
	$(COQC) $<
	echo "The kernel has checked piece $* of $(words $(PIECES))."

%.vo: %.v
	$(COQC) $<
