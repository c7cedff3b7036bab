#!/usr/bin/env bash
# Submits a run to a real one-node Slurm, kills and requeues one task, and compares the merged bytes with
# those of a plain run. It needs root. The cluster lives in namespaces of its own, on loopback only.
set -euo pipefail
rbm=$(realpath "$1")

if [ -z "${INSIDE:-}" ]; then
    if ! hash slurmctld slurmd sbatch munged ip 2>/dev/null; then
        apt-get update
        apt-get install -y slurmctld slurmd slurm-client munge iproute2
    fi
    # The daemons end with the process namespace, however this script does.
    INSIDE=1 exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" "$rbm"
fi

root=$(mktemp -d)
trap 'status=$?; [ $status = 0 ] || tail -n 20 "$root"/*.log "$root"/*/*/.work/slurm/*; rm -rf "$root"' EXIT
chmod 755 "$root"
ip link set lo up
ip addr add 127.0.0.2/8 dev lo
hostname localhost

(umask 077 && head -c 128 /dev/urandom >"$root/munge.key")
munged --force --key-file="$root/munge.key" --socket="$root/munge.socket" --pid-file="$root/munge.pid" \
    --log-file="$root/munge.log" --seed-file="$root/munge.seed"
mkdir "$root/state" "$root/spool"
export SLURM_CONF=$root/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$root/munge.socket,cred_expire=10
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SlurmdParameters=config_overrides
StateSaveLocation=$root/state
SlurmdSpoolDir=$root/spool
SlurmctldPidFile=$root/slurmctld.pid
SlurmdPidFile=$root/slurmd.pid
SlurmctldLogFile=$root/slurmctld.log
SlurmdLogFile=$root/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 State=UNKNOWN
PartitionName=test Nodes=localhost Default=YES State=UP
CONF
slurmctld
slurmd

await() {
    local deadline=$((SECONDS + 240))
    until eval "$2"; do
        [ $SECONDS -lt $deadline ] || { echo "timed out waiting for $1" >&2; exit 1; }
        sleep 0.1
    done
}
await "the node" '[ "$(sinfo --noheader --format=%t)" = idle ]'

work="$root/it's a \"100%\" test"
mkdir "$work"
cd "$work"
"$rbm" new "my model"
flags=(--set replicas=3000 --set 'title=Ye & Zhou'"'"'s "test"')
out="$work/the \$results"
array=$("$rbm" submit "my model.yaml" "${flags[@]}" --shards 3 --out "$out" -- --time=10 --cpus-per-task=1 '--comment=a b' |
    sed -n 's/^array job //p')
scontrol show job "${array}_0" | grep 'Comment=a b'

await "task 1 to save some work" '[ -n "$(find "$out/.work/shares-3/1" -type f -name "[0-9]*" 2>/dev/null)" ]'
# Stopped first, so that the task cannot finish before it is requeued; Slurm then has to kill it.
pkill -STOP -f -- '--shard 1/3'
[ ! -e "$out/.work/shares-3/1/my model/share-1-of-3.json" ]
scontrol requeue "${array}_1"
pkill -KILL -f -- '--shard 1/3' || true
await "task 1 to be queued again" '[ "$(squeue --noheader --jobs="${array}_1" --format=%t)" = PD ]'
scontrol update JobId="${array}_1" StartTime=now
scontrol show job "${array}_1" | grep -o 'Restarts=1'
await "the merge" '[ -z "$(squeue --noheader)" ]'

"$rbm" run "my model.yaml" "${flags[@]}" --out plain >/dev/null
cmp "plain/my model/points.csv" "$out/my model/points.csv"
cmp "plain/my model/result.json" "$out/my model/result.json"
grep -q '"replicas_simulated": *0,' "$out/my model/run.json"
echo "The merged results equal those of one run."
