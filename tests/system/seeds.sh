#!/usr/bin/env bash
# Runs every shipped experiment and example on five seeds, and fails if any verdict differs or is unexpected.
set -euo pipefail
rbm=$1

for seed in 1 2 3 4 5; do
    out=target/seeds/$seed
    "$rbm" run experiments examples --seed "$seed" --out "$out" | tail -n 1
    (cd "$out" && grep -o '"verdict": *"[a-z]*"' -- */result.json) >"$out.txt"
    [ "$seed" = 1 ] || diff target/seeds/1.txt "$out.txt"
done
echo "The verdicts are the same on five seeds."
