#!/usr/bin/env bash
# Starts a Slurm cluster of two nodes on loopback, in a folder of its own, runs the tests
# that need one, and stops it. With arguments, it runs that command in place of the tests.
# It needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
set -euo pipefail
PATH=$PATH:/usr/sbin

if ((EUID != 0)); then
  echo "slurmd needs root: run this with sudo" >&2
  exit 2
fi

dir=$(mktemp -d)
chmod 755 "$dir"
mkdir "$dir/state"
host=$(hostname -s)
port=${SLURM_TEST_PORT:-16817}
export SLURM_CONF=$dir/slurm.conf GATHERCHECK_TEST_SLURM=$dir/slurm.conf

# Arrays are small, so that few shards exceed them. Jobs in "urgent" preempt all others.
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$dir/munge.sock,cred_expire=5
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool-%n
SlurmctldPidFile=$dir/ctld.pid
SlurmdPidFile=$dir/%n.pid
SlurmctldLogFile=$dir/ctld.log
SlurmdLogFile=$dir/%n.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
MaxArraySize=4
MailProg=/bin/true
KillWait=5
ReturnToService=2
NodeName=n[1-2] NodeHostname=$host NodeAddr=127.0.0.1 Port=[$((port + 1))-$((port + 2))] CPUs=2
PartitionName=normal Nodes=ALL Default=YES
PartitionName=urgent Nodes=ALL PriorityTier=2
EOF

# await COMMAND... waits up to a minute for a command to succeed.
await() {
  for _ in {1..300}; do
    if "$@"; then return; fi
    sleep 0.2
  done
  echo "gave up waiting for: $*" >&2
  return 1
}
nodes_idle() { [[ $(sinfo --noheader --partition=normal --format='%t %D') == "idle 2" ]]; }
queue_empty() { [[ -z $(squeue --noheader) ]]; }

daemons=()
start() {
  "$@" >>"$dir/daemons.log" 2>&1 &
  daemons+=($!)
}

ready=false
stop() {
  local status=$?
  set +e
  if $ready; then scancel --me && await queue_empty; fi
  if ((status != 0)); then tail -n 20 "$dir"/*.log >&2; fi
  kill "${daemons[@]}"
  wait
  rm -rf "$dir"
}
trap stop EXIT

mungekey --create --keyfile="$dir/munge.key"
start munged --foreground --socket="$dir/munge.sock" --key-file="$dir/munge.key" \
  --pid-file="$dir/munge.pid" --seed-file="$dir/munge.seed" --origin=127.0.0.1
await test -S "$dir/munge.sock"
start slurmctld -D
start slurmd -D -N n1
start slurmd -D -N n2
await nodes_idle
ready=true

if (($# == 0)); then
  set -- go test -tags slurm -count=1 -run '^TestOnSlurm' ./cmd/check/commands
fi
"$@"
