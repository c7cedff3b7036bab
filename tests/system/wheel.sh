#!/usr/bin/env bash
# Installs the wheel into a fresh environment, and runs the tests of the module and the notebook there, without Rust.
set -euo pipefail
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT

python3 -m venv "$root"
"$root/bin/pip" install --quiet dist/*.whl pytest nbclient ipykernel jsonschema pyyaml
# -ra names each test that was skipped, and what it needs.
PATH=$root/bin:/usr/bin:/bin python -m pytest -p no:cacheprovider -q -ra python/tests
