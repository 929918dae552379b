#!/bin/sh
# The job script of every array that wrapr submits. Its arguments are the command to run.
exec "$@"
