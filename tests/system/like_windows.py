"""Runs a script with this package seeing what it would on Windows: `like_windows.py CODE`.

The POSIX modules and names are hidden from the package alone, as its libraries are built for this
system. No file that this process has open or mapped can be replaced or removed.
"""

import builtins
import os
import sys
import types

import psutil

MODULES = {"fcntl", "resource", "pwd", "grp", "termios", "posix", "pty", "tty"}
NAMES = {
    "os": (
        "uname sysconf sched_getaffinity sched_setaffinity fork getuid geteuid getgid killpg "
        "setsid getpgid nice statvfs lockf pread pwrite fchown mkfifo wait4 getloadavg "
        "register_at_fork posix_fadvise fdatasync O_NONBLOCK O_CLOEXEC O_DIRECTORY O_NOFOLLOW"
    ),
    "signal": (
        "SIGKILL SIGHUP SIGUSR1 SIGUSR2 SIGALRM SIGPIPE SIGQUIT SIGCHLD SIGXCPU alarm pause "
        "setitimer pthread_kill pthread_sigmask siginterrupt"
    ),
    "sys": "",
}


class Narrowed(types.ModuleType):
    def __getattr__(self, name):
        if name in NAMES[self.__name__].split():
            raise AttributeError(name)
        if (self.__name__, name) == ("sys", "platform"):
            return "win32"
        return getattr(sys.modules[self.__name__], name)


def narrowed_import(name, scope=None, *rest, real=builtins.__import__, **keywords):
    if (scope or {}).get("__name__", "").startswith("efgsolve"):
        if name in MODULES:
            raise ModuleNotFoundError(name)
        if name in NAMES:
            real(name)
            return Narrowed(name)
    return real(name, scope, *rest, **keywords)


def refuse_files_in_use(event, arguments):
    if event in ("os.rename", "os.remove"):
        paths = arguments[: 2 if event == "os.rename" else 1]
        process = psutil.Process()
        in_use = {each.path for each in process.open_files() + process.memory_maps()}
        if not in_use.isdisjoint(map(os.path.realpath, paths)):
            raise PermissionError(13, "the file is being used by another process", paths[-1])


if __name__ == "__main__":
    builtins.__import__ = narrowed_import
    sys.addaudithook(refuse_files_in_use)
    exec(sys.argv[1], {})
