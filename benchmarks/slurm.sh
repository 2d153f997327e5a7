#!/bin/bash
# Run a study on a real one-node Slurm and locally, and compare the tables byte for byte.
#
#   apt-get install slurm-wlm munge iproute2
#   sudo PATH="$PWD/.venv/bin:$PATH" benchmarks/slurm.sh [STUDY]
#
# The cluster lives in a temporary folder and in namespaces of its own, with loopback as its only
# network. It touches no other Slurm, and ends with this script.
set -euo pipefail

if [ "${1:-}" != --inside ]; then
  exec unshare --net --uts --pid --fork --mount-proc --kill-child bash "$0" --inside "$@"
fi
study=${2:-$(dirname "$0")/../config.yaml}
work=$(mktemp -d)
chmod 755 "$work"
echo "Working in $work"

hostname localhost
ip link set lo up
# glibc resolves no name on a machine whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

mkdir "$work/etc" "$work/state" "$work/spool"
mungekey --create --keyfile "$work/munge.key"
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munge.pid" --log-file "$work/munge.log" --seed-file "$work/munge.seed"

# Snakemake hides SLURM_CONF from its jobs. This mount is seen only inside the namespace.
mount --bind "$work/etc" /etc/slurm
cat >"$work/etc/slurm.conf" <<CONF
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MinJobAge=86400
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc --all) RealMemory=8000
PartitionName=trial Nodes=ALL Default=YES State=UP
CONF
slurmctld
slurmd -N localhost
timeout 60 srun true

# There is no accounting database here, so squeue reports on the jobs.
yieldhedge run "$study" --out "$work/on-slurm" --profile slurm -- \
  --slurm-status-command squeue --slurm-init-seconds-before-status-checks 5
yieldhedge run "$study" --out "$work/local"
diff -r "$work/local/tables" "$work/on-slurm/tables"
echo "$(grep -c JobState=COMPLETED "$work/jobs.txt") Slurm jobs completed; the tables are identical."
