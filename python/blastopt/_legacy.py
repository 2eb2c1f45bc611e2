"""All that exists only to open what earlier releases pickled. The core upgrades its own state, which is inside."""

from typing import Any


# Version 1 named these two classes and Problem in _specs, and the classes of _functions. Unpickling only fills
# their attributes.
class Search:
    pass


class Machine:
    pass


def constraint_from_version_1(values: Any, bounds: Any) -> dict[str, Any]:
    fields = vars(values)
    if "matrix" in fields:
        return {"matrix": fields["matrix"], "bounds": bounds}
    function = fields["function"]
    if (type(function).__module__, type(function).__name__) == ("blastopt._functions", "WithArguments"):
        return {"function": function.function, "args": function.args, "bounds": bounds}
    return {"function": function, "args": (), "bounds": bounds}


def from_version_1(problem: Any, search: Search, machine: Machine, state: bytes) -> dict[str, Any]:
    old = vars(search) | vars(machine)
    names = ("settings", "budget", "seed", "start", "polish", "backend", "threads", "precision")
    options = {name: old[name] for name in names if old.get(name) is not None}
    options |= {name: repr(old[name]) for name in ("target", "time_limit") if old[name] is not None}
    stated = {name: vars(problem)[name] for name in ("bounds", "maximize", "relations", "integers")}
    stated["constraints"] = [constraint_from_version_1(*constraint) for constraint in problem.constraints]
    return {"version": 2, "problem": stated, "options": options | {"algorithm": old["method"]}, "state": state}


def upgraded(pickled: Any) -> dict[str, Any]:
    """An Optimizer's pickled state, in today's form unless it is a later release's."""
    return from_version_1(*pickled) if isinstance(pickled, tuple) else dict(pickled)
