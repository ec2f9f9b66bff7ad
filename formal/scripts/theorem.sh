#!/bin/sh
# Usage: theorem.sh FILE [NAME [MODULE.THEOREM]]
# Has the kernel prove the bound of a certificate, as Bipoint.build.NAME.Bound.rounding, and from that the
# theorem of Theorems/MODULE.v. Both are removed first, and come back only once they have passed every test.
# With a NAME, the finished pieces stay in build/NAME after a stop, for the same certificate and the same sources.
set -eu
file=$1 name=${2:-Certified} closed=${3-} formal=${0%/*}/..
case $formal in /*) ;; *) formal=$PWD/$formal ;; esac
folder=build/$name library=Bipoint.build.$name module=Theorems/${closed%.*}
piece_size=${PIECE_SIZE:-50000}

# Keep make's options, such as -j, and drop its variables, so that it never expands the file's name.
options=${MAKEFLAGS-}
options=${options%%-- *}
unset CERTIFICATE

# Whether make was given this letter with no value. Old makes join such letters in any word, as in -sj.
has_option() (
    set -f
    for word in -${options#-}; do
        case $word in -*[!BbdeijkLmnpqRrSstw]*) ;; -*"$1"*) exit 0 ;; esac
    done
    exit 1
)
if has_option n; then exit 0; fi

rm -rf "$formal/$folder/Bound.v" "$formal/$folder/Bound.vo" "$formal/build/unfinished-$name"-*
[ -z "$closed" ] || rm -f "$formal/$module.vo"
scratch= child= discarded=
[ -n "${2-}" ] || discarded=$formal/$folder
trap 'rm -rf ${scratch:+"$scratch"} ${discarded:+"$discarded"}' EXIT
trap '[ -z "$child" ] || { kill "$child" 2>/dev/null && wait "$child"; } || :; exit 130' HUP INT TERM

# The shell would put off a signal until a command in the foreground has ended, which may take half an hour.
stoppable() {
    "$@" &
    child=$!
    wait "$child"
    child=
}

[ -n "$file" ] || { echo "Name the certificate: make formal-theorem CERTIFICATE=FILE" >&2 && exit 2; }
"$formal/scripts/installed.sh"

# A bare -j would start every piece at once, and each takes up to 0.6 GB. Before 4.2 (macOS has 3.81), make
# also writes -j2 as a bare -j, beside the job server that keeps the count.
if has_option j && [ "${options#*--jobserver}" = "$options" ]; then
    cores=$(getconf _NPROCESSORS_ONLN)
    options="$options -j$((cores < 6 ? cores : 6))"
fi
run_make() { stoppable env MAKEFLAGS="$options" "${MAKE:-make}" --no-print-directory -s -C "$formal" "$@"; }
run_make build/check build/to_theorem RangePieces.vo

# A hash of all that the pieces depend on. The compiled files also stand for the version of Coq.
fingerprint() {
    {
        echo "$1 $piece_size"
        cd "$formal"
        for source in *.v *.vo */*.v */*.vo Extracted/*.ml; do
            case $source in build/* | Theorems/*) ;; *) cat "$source" ;; esac
        done
    } | sha256
}
sha256() { if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1; }
is_ours() { [ -f "$formal/$folder/fingerprint" ] && [ "$(cat "$formal/$folder/fingerprint")" = "$(fingerprint "$hash")" ]; }

scratch=$(mktemp -d "$formal/build/unfinished-$name-XXXXXX")
if [ -f "$file" ] && hash=$(sha256 <"$file") && is_ours; then
    # A mark holds the checksum of its compiled file, so a file that was cut short is compiled again.
    for mark in "$formal/$folder"/*.done; do
        { cksum <"${mark%.done}.vo" | cmp -s - "$mark"; } 2>/dev/null || rm -f "$mark"
    done
    echo "Going on with the pieces in formal/$folder."
else
    rm -f "$formal/$folder/fingerprint"
    rm -rf "$formal/$folder"
    # The extracted checker names a flaw early, where the kernel would only fail, and much later.
    verdict=$("$formal/build/check" "$file") || { status=$? && printf '%s\n' "$verdict" >&2 && exit "$status"; }
    mkdir "$scratch/pieces"
    hash=$("$formal/build/to_theorem" "$file" "$scratch/pieces" "$library" "$piece_size")
    mv "$scratch/pieces/Bound.v" "$scratch/pieces/Bound.draft"
    fingerprint "$hash" >"$scratch/pieces/fingerprint"
    mv "$scratch/pieces" "$formal/$folder"
fi

# Coq's own choice of a first heap takes 200 MB more, and is no faster here.
export OCAMLRUNPARAM="${OCAMLRUNPARAM:-s=4M,o=120}"
run_make -f scripts/pieces.mk FOLDER="$folder"

# The theorems are compiled and tested in a second root of the library, where nothing else can load them.
cd "$formal"
root=build/${scratch##*/}
compile() { stoppable scripts/coq compile -q -w none -noglob -Q . Bipoint -Q "$root" Bipoint "$root/$1.v"; }
mkdir -p "$root/$folder" "$root/Theorems"
cp "$folder/Bound.draft" "$root/$folder/Bound.v"
compile "$folder/Bound"
if [ -n "$closed" ]; then
    cp "$module.v" "$root/$module.v"
    compile "$module"
fi
stoppable ./assumptions.sh --print -Q "$root" Bipoint "$library.Bound.rounding" ${closed:+"Bipoint.Theorems.$closed"}
is_ours || { echo "The sources or formal/$folder changed during this run. Run it again." >&2 && exit 1; }

discarded=
mv "$root/$folder/Bound.v" "$root/$folder/Bound.vo" "$folder"
[ -z "$closed" ] || mv "$root/$module.vo" "$module.vo"
echo "The theorem is in formal/$folder/Bound.v${closed:+, and its use in formal/$module.v}. The certificate's SHA-256 is $hash."
