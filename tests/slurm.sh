#!/usr/bin/env bash
# Starts a one-node Slurm on loopback, runs the demo through the Slurm profile and locally, checks
# that the results agree, and stops the cluster. Its jobs compile their kernels anew, and one that
# exceeds the time or memory that it asked for is killed and not tried again.
#
# Run as root on a machine that has no Slurm of its own, after `make demo` and
#   apt-get install --no-install-recommends munge slurm-client slurmctld slurmd
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-$root/.venv/bin/python}

# Snakemake's plugin strips SLURM_CONF from jobs, so the config must lie at the default place.
conf=/etc/slurm/slurm.conf
[[ ! -e $conf ]] || { echo "$conf exists: this machine has a Slurm of its own." >&2; exit 1; }

work=$(mktemp -d)
chmod 755 "$work"
daemons=()
stop() {
    ((${#daemons[@]} == 0)) || { scancel --me || true; kill "${daemons[@]}" || true; wait; }
    rm -f "$conf"
    echo "Logs and results are in $work"
}
trap stop EXIT

mkdir "$work"/{state,spool,local,cluster}
node=$(hostname -s)
cat >"$conf" <<CONF
ClusterName=genvox
SlurmctldHost=$node(127.0.0.1)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=task=1
JobAcctGatherParams=OverMemoryKill
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=600
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
PartitionName=all Nodes=$node Default=YES State=UP
CONF

(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
munged --foreground --key-file "$work/munge.key" --socket "$work/munge.socket" \
    --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" >"$work/munged.log" 2>&1 &
daemons+=($!)
sleep 1
slurmctld -D >"$work/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D >"$work/slurmd.log" 2>&1 &
daemons+=($!)
timeout 60 bash -c 'until [[ $(sinfo --noheader --format %T) == idle ]]; do sleep 1; done'

demo() (
    cd "$work/$1"
    "$python" -m genvox init
    "$python" -m genvox run study.yaml --cores 2 "${@:2}" >run.log 2>&1
)
export NUMBA_CACHE_DIR=$work/kernels
demo cluster --profile slurm --retries 0 --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 5 --seconds-between-status-checks 5
completed=$(grep -c "_job_complete: .* WEXITSTATUS 0" "$work/slurmctld.log")
demo local

PYTHONPATH=$root/tests${PYTHONPATH:+:$PYTHONPATH} "$python" - "$work" <<'PYTHON'
import sys
from pathlib import Path

from studies import assert_same_tables

assert_same_tables(*(Path(sys.argv[1], run, "results", "demo") for run in ("local", "cluster")))
PYTHON
echo "$completed Slurm jobs gave the results of the local run."
