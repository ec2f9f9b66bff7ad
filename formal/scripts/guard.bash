# What the guards share. They read Coq's output with bash alone, as sed and grep differ between systems.
# Each takes [-Q DIRECTORY NAME] before the names to test, for modules outside formal/.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

die() {
    printf '%s\n' "$*" >&2
    exit 1
}

paths=(-Q . Bipoint)
if [[ ${1-} == -Q ]]; then paths+=("${@:1:3}") && shift 3; fi
(($#)) || die "There is nothing to test."

# Print Coq's answers to the commands on standard input.
ask_coq() (
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    cat >"$scratch/Query.v"
    scripts/coq compile -q -w none -noglob "${paths[@]}" "$scratch/Query.v"
)
