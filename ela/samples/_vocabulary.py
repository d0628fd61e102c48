"""What the name of a column says about it."""

import re

OBJECTIVES = {"y", "f", "fx", "f_x", "fval", "fvals", "raw_y", "value", "values", "values_0"}
OBJECTIVES |= {"objective", "objective_value", "obj", "function_value", "fitness", "cost", "loss"}
OBJECTIVES |= {"target", "response", "result", "score", "output"}

# Never a variable.
BOOKKEEPING = re.compile(
    r"|unnamed.*|index|idx|level_0|row_?(names?|no|number)?|rows|(.*_)?id|trial(_?(no|number))?"
    r"|evaluations?|evals?|timestamp|(date|datetime)(_.*)?|.*_(timestamp|date|at)|state|status"
    r"|(user|system)_attrs_.*"
)
# A counter or a clock, unless the problem has a variable of that name.
DOUBTFUL = re.compile(
    r"no|nr|num|number|sample|run|iter|iteration|step|generation|epoch|seed|rep|replicate"
    r"|(.*_)?(time|runtime|walltime|duration|elapsed|seconds)(_.*)?"
)
# Always a variable.
VARIABLE = re.compile(r"x(_?\d+)?|params_.*")


def key(name: str) -> str:
    """Without case, padding or punctuation: " F(x) " is f_x."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_")
