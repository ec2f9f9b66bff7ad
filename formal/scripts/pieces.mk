# Compiles the header and the pieces that to_theorem wrote in FOLDER. theorem.sh runs it in formal/.
# A file counts as compiled once its mark is written, as a stop may leave half of a .vo file.
MARKS := $(patsubst %.v,%.done,$(sort $(wildcard $(FOLDER)/Piece*.v)))

.PHONY: all
all: $(MARKS)
$(MARKS): $(FOLDER)/Header.done

define compile
scripts/coq compile -q -w none -noglob -Q . Bipoint $(@:.done=.v)
cksum <$(@:.done=.vo) >$@
endef

$(FOLDER)/Header.done:
	$(compile)

$(MARKS): $(FOLDER)/Piece%.done:
	$(compile)
	echo "The kernel has checked piece $* of $(words $(MARKS))."
