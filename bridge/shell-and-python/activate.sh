# Sources one of a conda environment's activation scripts, and prints the variables that it leaves.
wrapr_script=$1
shift
. "$wrapr_script" >&2
exec /usr/bin/env -0
