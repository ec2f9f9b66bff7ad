#!/usr/bin/env bash
# Usage: directives.sh Module...
# Fails if the modules, or any that they require, could change what is extracted. Every directive
# (Extract Constant, Extraction Implicit, a library of them) needs the extraction plugin, so that
# must not be loaded yet. A module that loaded it for itself alone cannot be required without it.
source "$(dirname "$0")/guard.bash" || exit

refusal="A proof file loads the extraction plugin. Only Extracted/Extract.v may, as its directives are trusted."
plugins=$(
    {
        printf 'Require %s.\n' "$@"
        echo 'Print ML Modules. Locate Term tt. Require Extraction. Print ML Modules.'
    } | ask_coq
) || die "The proof files could not be loaded without the extraction plugin."
divider=Init.Datatypes.tt
[[ $plugins == *ltac*"$divider"*extraction* ]] || die "Coq's list of plugins was not understood: $plugins"
[[ ${plugins%"$divider"*} != *extraction* ]] || die "$refusal"
