# Runs a Slurm cluster of one node in the current folder until standard input closes.
# It is meant for a network namespace of its own, where it can reach nothing else.
set -eu
ip link set lo up
# Slurm's address look-up fails on a host whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
mkdir -p state spool
head -c 128 /dev/urandom >munge.key
chmod 600 munge.key
cat >slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
MaxArraySize=2
ReturnToService=2
NodeName=localhost CPUs=4 RealMemory=4000
PartitionName=short Nodes=localhost Default=YES State=UP
CONF
export SLURM_CONF=$PWD/slurm.conf
munged --foreground --force --key-file=munge.key --socket="$PWD/munge.socket" --pid-file=munged.pid --seed-file=munged.seed 2>munged.log &
daemons=$!
while [ ! -S munge.socket ]; do sleep 0.1; done
slurmctld -D >slurmctld.log 2>&1 &
daemons="$daemons $!"
slurmd -D -N localhost >slurmd.log 2>&1 &
daemons="$daemons $!"
cat >/dev/null
scancel --user=root || true
# shellcheck disable=SC2086
kill $daemons
wait
