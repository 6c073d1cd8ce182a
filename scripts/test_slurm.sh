#!/usr/bin/env bash
# Starts a one-node Slurm in a network namespace of its own, runs four shards and their merge
# through it, and checks that the samples equal a local run's. Its arrays hold three tasks at most.
# Then it checks the resources that shards ask for. Needs root, for the namespace.
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/setup.sh
source "$root/scripts/setup.sh"
export NDEVM=${NDEVM:-$root/build/ndevm}

if [[ ${1:-} != --inside ]]; then
  ((EUID == 0)) || fail "the Slurm test needs root"
  [[ -x $NDEVM ]] || fail "build first, with ./run_all.sh build"
  install_packages slurmctld:slurmctld slurmd:slurmd slurm-client:sbatch munge:munged iproute2:ip \
    jq:jq
  exec unshare --net "${BASH_SOURCE[0]}" --inside
fi

work=$(mktemp -d)
daemons=()
clean_up() {
  if ((${#daemons[@]} > 0)); then kill "${daemons[@]}" 2>/dev/null || true; fi
  wait
  rm -rf "$work"
}
trap clean_up EXIT
chmod 755 "$work"
cd "$work"

wait_until() {
  for _ in $(seq 240); do
    if "$@"; then return; fi
    sleep 0.5
  done
  tail -n 20 ./*.log >&2
  fail "gave up waiting until $*"
}
node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

# Without any address beyond the loopback, Slurm cannot resolve even 127.0.0.1.
ip link set lo up
ip link add ndevm0 type veth peer name ndevm1
ip address add 192.0.2.1/24 dev ndevm0
ip link set ndevm0 up

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file="$work/munge.key" --socket="$work/munge.socket" \
  --pid-file="$work/munge.pid" --seed-file="$work/munge.seed" >munge.log 2>&1 &
daemons+=($!)
wait_until test -S munge.socket

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<TEXT
ClusterName=ndevm
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MaxArraySize=3
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=node NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=node Default=YES State=UP
TEXT
mkdir state spool
slurmctld -D >slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D -N node >slurmd.log 2>&1 &
daemons+=($!)
wait_until node_is_idle

"$root/experiments/slurm/submit.sh" paper sharded 4 --samples 10 >/dev/null
"$NDEVM" run paper --out local --samples 10 --no-report >/dev/null
wait_until queue_is_empty

without_times() {
  jq -c 'with_entries(select(.key | test("_ns$|^batch$") | not))' "$1/samples.jsonl" | sort
}
if [[ ! -f sharded/merged/report.html ]] || ! diff <(without_times local) <(without_times sharded/merged); then
  tail sharded/logs/* >&2
  say "the merged shards differ from the local run"
  exit 1
fi
echo "4 Slurm shards merged to the same $(wc -l <local/samples.jsonl) samples as a local run"

# With the partition down, jobs stay in the queue, where their requests can be read.
scontrol update PartitionName=test State=DOWN
expect_request() {
  local expected=$1 found
  shift
  env "$@" >/dev/null
  found=$(squeue --noheader --name=ndevm-shard --format='%C %h')
  scancel --partition=test
  wait_until queue_is_empty
  [[ $found == "$expected" ]] || fail "$*: the CPUs and sharing are '$found', not '$expected'"
}
submit=$root/experiments/slurm/submit.sh
expect_request "1 OK" "$submit" paper asked 1
expect_request "2 OK" "$submit" paper asked 1 --jobs 2
expect_request "2 OK" "$submit" threads asked 1
expect_request "1 OK" NDEVM_CPUS=1 "$submit" threads asked 1
expect_request "1 NO" SBATCH_EXCLUSIVE=exclusive "$submit" paper asked 1
echo "Shards ask for the CPUs of their jobs and threads"
