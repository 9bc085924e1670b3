"""The `webstab` command."""

import os
import sys
import sysconfig

from webstab import _native


def main() -> int:
    script = sys.argv[0]
    if os.path.basename(script) == "__main__.py":
        # After `python -m webstab`, Slurm's jobs still need a program that they can run.
        script = os.path.join(sysconfig.get_path("scripts"), "webstab")
    return _native.main(["webstab", *sys.argv[1:]], script)


if __name__ == "__main__":
    sys.exit(main())
