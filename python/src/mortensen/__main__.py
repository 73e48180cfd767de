"""The `mortensen` command: hands over to the launcher that the package carries."""

import os
import subprocess
import sys
from pathlib import Path

from mortensen._errors import MortensenError
from mortensen._runtime import PROGRAM, java_home


def main() -> None:
    try:
        environment = {**os.environ, "JAVA_HOME": str(java_home())}
    except MortensenError as failure:
        sys.exit(f"mortensen: {failure}")
    if os.name == "nt":
        command = [str(PROGRAM / "bin" / "mortensen.cmd"), *sys.argv[1:]]
        sys.exit(subprocess.run(command, env=environment).returncode)
    # A batch job calls the command again, and must find the same Java.
    if os.access(sys.argv[0], os.X_OK):
        environment["MORTENSEN_LAUNCHER"] = str(Path(sys.argv[0]).absolute())
    # The class-data archive goes to the cache, since pip would not remove it from the package.
    environment["MORTENSEN_READ_ONLY"] = "1"
    os.execve("/bin/sh", ["sh", str(PROGRAM / "bin" / "mortensen"), *sys.argv[1:]], environment)


if __name__ == "__main__":
    main()
