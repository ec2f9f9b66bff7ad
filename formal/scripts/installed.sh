#!/bin/sh
# Fails, with one line, unless all that the build needs is installed.
{
    test -d "$("${0%/*}/coq" compile -where)/user-contrib/Bignums" &&
        ocamlfind query zarith && ocamlfind ocamlopt -version
} >/dev/null 2>&1 && exit
packages="coq libcoq-bignums libcoq-core-ocaml-dev libzarith-ocaml-dev ocaml-findlib"
echo "This needs Coq 8.16, Coq 8.20 or Rocq 9.2, with Bignums and Zarith. On Debian: apt-get install $packages" >&2
exit 2
