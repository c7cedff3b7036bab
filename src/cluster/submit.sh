say() { $is_quiet || printf '%s\n' "$1"; }
fail() { printf 'error: %s\n' "$1" >&2; exit 3; }
rejected() {
    most=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *\([0-9][0-9]*\).*/\1/p')
    if [ "${most:-$shares}" -lt "$shares" ]; then
        fail "the cluster's MaxArraySize is $most, and this array has $shares tasks; use --shards $most or fewer"
    fi
    fail "sbatch did not take the array, and nothing is queued; check that it is on the PATH and accepts the options, and that --shards is within MaxArraySize"
}

[ -z "${SBATCH_WAIT+set}" ] || waits=true
unset SBATCH_WAIT SBATCH_ARRAY_INX
if $is_trial; then
    sbatch --test-only --array="$tasks" "$@" --wrap true || rejected
    sbatch --test-only "$@" --wrap true || fail "sbatch would not take the merge; change the options"
    say "Nothing was submitted."
    exit
fi

# The files are read now, into a folder that no other submission has.
mkdir -p "$logs" && folder=$(mktemp -d "${stem}XXXXXX") || fail "cannot write to $logs; choose another --out"
name=${folder##*-}
freeze "$folder" || { status=$?; rm -r "$folder"; exit $status; }

# A requeued task resumes from the saved work.
array=$(sbatch --parsable --job-name=rbm --array="$tasks" --requeue --open-mode=append --output="$pattern/share-%A-%a.log" \
    "$@" --wrap "$task$name") || { rm -r "$folder"; rejected; }
cluster=
case $array in *';'*) cluster=--clusters=${array#*;} ;; esac
array=${array%%;*}
case $array in '' | *[!0-9]*) fail "sbatch gave no job id, so no merge is queued; look for the array with squeue, and cancel it" ;; esac
say "array job $array"
say "logs in $logs"

# The merge runs however the tasks end, so that it can name any share that is missing. It must be on the array's cluster.
! $waits || set -- "$@" --wait
status=0
merge=$(sbatch --parsable --job-name=rbm-merge --output="$pattern/merge-%j.log" \
    "$@" ${cluster:+"$cluster"} --dependency="afterany:$array" --wrap "$join$name") || status=$?
merge=${merge%%;*}
if [ -z "$merge" ]; then
    scancel ${cluster:+"$cluster"} "$array" || fail "sbatch did not take the merge; cancel array job $array with scancel, and submit again"
    fail "sbatch did not take the merge, so array job $array is cancelled; change the options, and submit again"
fi
say "merge job $merge"
if $waits && ! $is_quiet; then
    cat "$logs/merge-$merge.log" 2>/dev/null || true
fi
exit $status
