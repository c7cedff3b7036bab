#!/usr/bin/env bash
# Installs rbm from its package and from git, uses each away from the checkout, and opens what it writes
# in pandas and NumPy, and in pdflatex where that is installed.
set -euo pipefail
python=$PWD/$1
checkout=$PWD
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
export CARGO_TARGET_DIR=$checkout/target/install

cargo package --locked --no-verify --allow-dirty
tar -xf "$CARGO_TARGET_DIR"/package/random-batch-*.crate -C "$root"
cargo install --locked --path "$root"/random-batch-* --root "$root/from-package"
cargo install --locked --git "file://$checkout" --root "$root/from-git"
rm -r "$root"/random-batch-*

for origin in from-package from-git; do
    cd "$root/$origin"
    bin/rbm new mine
    bin/rbm paper
    bin/rbm run mine.yaml experiments --quick --out results | tail -n 1
    bin/rbm simulate mine.yaml --out positions.npy
    "$python" -c '
import glob, numpy, pandas
assert numpy.load("positions.npy").shape == (17, 32, 1)
tables = glob.glob("results/*/points.csv")
assert len(tables) == 1 + len(glob.glob("experiments/*.yaml")) > 1
for table in map(pandas.read_csv, tables):
    assert all(table[column].dtype.kind in "if" for column in ["N", "p", "tau", "T", "value", "stderr"])
'
    if hash pdflatex 2>/dev/null; then
        pdflatex -halt-on-error -interaction=batchmode results/summary.tex
    else
        ignored=" Ignored: compiling the summary, which needs pdflatex."
    fi
done
echo "Both installations work.${ignored:-}"
