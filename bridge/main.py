"""Runs a Python script with wrapr's variables in place: main.py <script> <the six paths>."""

import json
import os
import random
import sys
import traceback
import types

NAMES = ("counts_fn", "metadata_fn", "params_fn", "out_fn", "metadata_out_fn", "params_out_fn")


def main() -> None:
    del sys.argv[0]
    script = sys.argv[0]
    sys.path[0] = os.path.dirname(script)
    # A real __main__ module, so that pickle and multiprocessing find the script's functions.
    module = types.ModuleType("__main__")
    variables = vars(module)
    variables.update(zip(NAMES, sys.argv[1:]), __file__=script)
    with open(variables["params_fn"], encoding="utf-8") as file:
        variables["params"] = json.loads(file.read() or "{}")
    if "WRAPR_SEED" in os.environ:
        random.seed(int(os.environ["WRAPR_SEED"]))
    sys.modules["wrapr_main"], sys.modules["__main__"] = sys.modules["__main__"], module
    try:
        with open(script, "rb") as file:
            code = compile(file.read(), script, "exec")
        exec(code, variables)
    except Exception as error:
        # The first frame is this function's.
        traceback.print_exception(type(error), error, error.__traceback__.tb_next)
        sys.exit(1)


main()
