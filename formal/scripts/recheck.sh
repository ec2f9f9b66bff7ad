#!/usr/bin/env bash
# Usage: recheck.sh Module...
# Runs coqchk on the modules and all that they require. It passes axioms, so its summary is tested too:
# only Coq's own libraries may declare any, and no check may have been switched off.
source "$(dirname "$0")/guard.bash" || exit

summary=$(scripts/coq check -silent -o "${paths[@]}" "$@" 2>&1) || die "$summary"
clean=0 heading=
while read -r line; do
    case $line in
        '' | 'CONTEXT SUMMARY' | =*=) ;;
        '* Theory: Set is predicative' | '* Theory: Rewrite rules are not allowed') ;;
        '* Axioms:' | '* Axioms: <none>') heading=axioms ;;
        '* '*type-in-type': <none>' | '* '*fixpoints': <none>' | '* '*positivity*': <none>')
            clean=$((clean + 1)) ;;
        Coq.* | Stdlib.* | Corelib.*) [[ $heading == axioms && $clean == 0 ]] || die "Not allowed by the recheck: $line" ;;
        *) die "Not allowed by the recheck: $line" ;;
    esac
done <<<"$summary"
[[ $heading == axioms && $clean == 3 ]] || die "The summary of coqchk was not understood: $summary"
echo "coqchk accepts all $# modules, and none declares an axiom."
