# Sources a conda environment's activation scripts, which are the arguments, and prints the variables they leave.
for wrapr_script; do
  . "$wrapr_script" >&2
done
exec /usr/bin/env -0
