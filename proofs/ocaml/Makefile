# `make` extracts the verified checker and compiles it to build/certify-check.
COQC ?= coqc
GLUE := syntax.ml task.ml methods.ml kinds.ml figures.ml data.ml statement.ml check.ml

.PHONY: clean FORCE
.DELETE_ON_ERROR:

build/certify-check: build/verified.ml big.ml $(GLUE)
	cp big.ml $(GLUE) build
	cd build && ocamlfind ocamlopt -inline 100 -package zarith,yojson,str,sha -linkpkg \
	  big.ml verified.mli verified.ml $(GLUE) -o certify-check

build/verified.ml: Extract.v ../coq/checker/Checker.vo
	@mkdir -p build
	cp Extract.v build
	cd build && test "$$($(COQC) -q -w none -R ../../coq Certify Extract.v)" = 'Closed under the global context'

../coq/checker/Checker.vo: FORCE
	@$(MAKE) -s -C ../coq checker/Checker.vo

clean:
	rm -rf build
