#!/usr/bin/env bash
# Runs a command with a one-node Slurm cluster at its service, to try out batch jobs.
#
#   sudo deploy/slurm/one-node.sh bash
#
# It needs root and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The cluster lives
# in namespaces of its own: its only network is a private loopback, it cannot meet another Slurm on
# the machine, and every daemon and job ends when the command does.
set -euo pipefail

fail() {
  echo "one-node.sh: $1" >&2
  exit 1
}

(($# > 0)) || fail 'name a command to run, such as bash'
((EUID == 0)) || fail 'this needs root'
PATH=$PATH:/usr/sbin

if (($$ != 1)); then
  for program in slurmctld slurmd sbatch munged ip; do
    command -v "$program" >/dev/null || fail "$program is not installed"
  done
  exec unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi

state=$(mktemp -d /tmp/slurm.XXXXXX)
trap 'rm -rf "$state"' EXIT
chmod 755 "$state"
mkdir "$state/controller" "$state/node"
ip link set lo up
# The resolver offers IPv4 only to a host that has an address besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

export SLURM_CONF=$state/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=mortensen
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$state/munge.socket,cred_expire=10
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=5
GresTypes=gpu
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) Gres=gpu:1
PartitionName=local Nodes=localhost Default=YES State=UP
EOF

# A placeholder, so that jobs which ask for a GPU are scheduled. It gives them no device.
echo 'Name=gpu File=/dev/null' >"$state/gres.conf"

(umask 077 && head -c 128 /dev/urandom >"$state/munge.key")
munged --key-file="$state/munge.key" --socket="$state/munge.socket" --pid-file="$state/munge.pid" \
  --log-file="$state/munge.log" --seed-file="$state/munge.seed"
slurmctld -D >"$state/slurmctld.log" 2>&1 &
slurmd -D >"$state/slurmd.log" 2>&1 &

until [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; do
  if ((SECONDS > 60)); then
    tail -n 20 "$state"/*.log >&2
    fail 'the node did not come up'
  fi
  sleep 0.5
done

"$@"
