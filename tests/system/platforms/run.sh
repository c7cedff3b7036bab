#!/usr/bin/env bash
# Runs the engine's tests and a tiny experiment for 64-bit Arm under qemu and for Windows under Wine, and type-checks for macOS.
# Usage: run.sh PATH_TO_RBM [arm] [windows] [macos]. The program is this machine's, whose results the others must give too.
# It runs on Debian for x86-64, and needs root only to install what is missing.
set -euo pipefail
native=$(realpath "$1")
shift
here=$(cd "$(dirname "$0")" && pwd)
cd "$here/../../.."
work=$(realpath -m "${CARGO_TARGET_DIR:-target}/platforms")
mkdir -p "$work"
export CARGO_TARGET_DIR=$work

# Takes a program, and the Debian packages that it needs.
need() {
    if ! hash "$1" 2>/dev/null; then
        apt-get update
        DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${@:2}"
    fi
}

# Sets `standard_library` to the flags that give cargo one for a target: rustup's, or else one built from conda-forge's source.
provide_target() {
    standard_library=()
    if [ ! -d "$work/toolchain" ] && rustup target add "$1"; then
        return
    fi
    if [ ! -d "$work/toolchain" ]; then
        if ! hash micromamba 2>/dev/null; then
            echo "rustup cannot add $1. Install micromamba, with which its standard library is built from source." >&2
            exit 1
        fi
        version=$(rustc --version | cut -d ' ' -f 2)
        micromamba create --yes --quiet --prefix "$work/toolchain" --channel conda-forge "rust=$version" "rust-src=$version"
    fi
    export PATH=$work/toolchain/bin:$PATH RUSTC_BOOTSTRAP=1
    standard_library=(-Zbuild-std)
}

# The values must agree to nine digits. Their last ones differ with the arithmetic.
compare_values() {
    awk -F , '
        FNR == 1 { for (k = 1; k <= NF; k++) if ($k == "value") column = k; next }
        NR == FNR { expected[FNR] = $column; rows++; next }
        { seen++; if (($column - expected[FNR]) ^ 2 > (1e-9 * $column) ^ 2) { print "differs: " $0; differs = 1 } }
        END { exit differs || !column || !rows || seen != rows }
    ' "$1" "$2"
}

# Takes the name of a target, and the command that runs its program.
run_experiment() {
    local out=$work/runs/$1 program=("${@:2}")
    rm -rf "$out"
    mkdir -p "$out"
    cp "$here/tiny.yaml" "$out"
    (
        cd "$out"
        "$native" run tiny.yaml --out native >native.log
        "${program[@]}" check tiny.yaml
        "${program[@]}" run tiny.yaml --threads 1 --out whole
        "${program[@]}" run tiny.yaml --threads 3 --shard 0/2 --out first
        "${program[@]}" run tiny.yaml --threads 3 --shard 1/2 --out second
        "${program[@]}" merge first second --out merged
        "${program[@]}" run tiny.yaml --out merged
        cmp whole/tiny/points.csv merged/tiny/points.csv
        compare_values native/tiny/points.csv whole/tiny/points.csv
        diff <(grep '"verdict"' native/tiny/result.json) <(grep '"verdict"' whole/tiny/result.json)
        diff <(ls native/tiny) <(ls whole/tiny)
    )
}

# Takes a target, the name of its program, and the command that runs programs of that target.
test_target() {
    local target=$1 program=$2 runner=("${@:3}")
    local cargo=(cargo test --release --locked --target "$target" "${standard_library[@]}")
    cargo+=(--config "target.$target.runner='${runner[*]}'")
    "${cargo[@]}" --lib --config profile.release.package.random-batch.opt-level=0 -- simd:: formula:: noise:: batch:: storage::
    "${cargo[@]}" --test suite -- engine::
    run_experiment "$target" "${runner[@]}" "$work/$target/release/$program"
}

arm() {
    need aarch64-linux-gnu-gcc gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    need qemu-aarch64 qemu-user
    provide_target aarch64-unknown-linux-gnu
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
    test_target aarch64-unknown-linux-gnu rbm qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu
}

windows() {
    local target=x86_64-pc-windows-gnu
    need x86_64-w64-mingw32-gcc gcc-mingw-w64-x86-64
    need wine wine wine64
    provide_target $target
    if [ ${#standard_library[@]} != 0 ]; then
        # Cargo does not build the two objects with which every program begins and ends.
        local root=$work/toolchain/lib/rustlib
        mkdir -p "$root/$target/lib"
        for object in rsbegin rsend; do
            rustc --target $target --emit obj -o "$root/$target/lib/$object.o" "$root/src/rust/library/rtstartup/$object.rs"
        done
    fi
    export WINEPREFIX=$work/wine WINEDEBUG=-all
    wineboot --init
    x86_64-w64-mingw32-gcc -shared -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" "$here/bcryptprimitives.c"
    test_target $target rbm.exe wine
}

macos() {
    provide_target aarch64-apple-darwin
    cargo check --locked --target aarch64-apple-darwin "${standard_library[@]}" --all-targets
}

[ $# != 0 ] || set -- arm windows macos
for platform in "$@"; do
    case $platform in
    arm | windows | macos) "$platform" ;;
    *) echo "There is no platform called $platform; use arm, windows or macos." >&2 && exit 2 ;;
    esac
    echo "$platform: passed"
done
