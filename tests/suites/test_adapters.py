import pickle

import cocoex
import ioh
import numpy as np
import pymoo.problems
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Real

import suites

X = np.random.default_rng(0).uniform(-5, 5, (7, 5))


def coco_suite(name):
    return cocoex.Suite(name, "instances: 3,77", "dimensions: 5 function_indices: 1,15")


def test_a_problem_is_returned_as_it_is():
    p = suites.get("abs", 1)
    assert suites.as_problem(p) is p


def test_a_scenario_becomes_its_default_problem():
    scenario = suites.uav.generate(seed=5, threats=15)
    assert suites.as_problem(scenario).fingerprint == scenario.problem().fingerprint


def test_an_ioh_problem_keeps_its_values_box_and_optimum():
    p = suites.as_problem(ioh.get_problem(15, instance=3, dimension=5))
    ours = suites.get("bbob", 15, 5, instance=3)
    assert_allclose(p(X), ours(X), rtol=1e-9)
    assert_array_equal([p.lower, p.upper], [ours.lower, ours.upper])
    assert (p.name, p.optimum) == ("ioh_f15_RastriginRotated_i3", ours.optimum)
    assert p.family == ours.family


def test_sbox_is_told_from_bbob():
    kinds = ioh.ProblemClass.BBOB, ioh.ProblemClass.SBOX
    bbob, sbox = (suites.as_problem(ioh.get_problem(3, 1, 5, kind)) for kind in kinds)
    assert sbox.name != bbob.name
    assert sbox.family != bbob.family
    boxed = coco_suite("bbob-boxed")
    assert suites.as_problem(boxed[2]).family == sbox.family  # both are Rastrigin's function


def test_many_affine_blends_are_told_apart():
    def blend(weights, location):
        return ioh.problem.ManyAffine(location, weights + [0.0] * 22, [1] * 24, 2)

    sources = [ioh.problem.ManyAffine(1, 2), ioh.problem.ManyAffine(2, 2)]
    sources += [blend([0.5, 0.5], [0, 0]), blend([0.5, 0.5], [1, 0]), blend([0.1, 0.9], [0, 0])]
    problems = list(map(suites.as_problem, sources))
    families = [p.family for p in problems]
    assert len({p.name for p in problems}) == 5
    assert families[:2] == [suites.get("mabbob", n).family for n in (1, 2)]
    assert len(set(families)) == 4
    assert families[2] == families[3]
    assert [source.state.evaluations for source in sources] == [0] * 5


def test_an_ioh_maximisation_problem_is_negated():
    source = ioh.wrap_problem(sum, "total", optimization_type=ioh.OptimizationType.MAX, lb=-5, ub=5)
    p = suites.as_problem(source)
    assert_allclose(p(X), -X.sum(axis=1))
    assert p.optimum is None


def test_an_ioh_problem_with_integer_variables_is_refused():
    with pytest.raises(ValueError, match="OneMax has integer variables"):
        suites.as_problem(ioh.get_problem(1, 1, 4, ioh.ProblemClass.PBO))


def test_cocoex_problems_outlive_the_iteration_over_their_suite():
    problems = [suites.as_problem(p) for p in coco_suite("bbob")]
    expected = [suites.get("bbob", f, 5, instance=i)(X) for f in (1, 15) for i in (3, 77)]
    assert_allclose([p(X) for p in problems], expected, rtol=1e-9)
    assert_allclose([p(X) for p in pickle.loads(pickle.dumps(problems))], expected, rtol=1e-9)
    assert problems[0].name == "bbob_f001_i03_d05"
    assert [p.family for p in problems[1:3]] == [suites.get("bbob", f).family for f in (1, 15)]


def test_a_live_cocoex_problem_counts_the_evaluations():
    for source in coco_suite("bbob"):
        suites.as_problem(source)(X)
        assert source.evaluations == len(X)


def test_a_freed_cocoex_problem_is_refused_with_the_remedy():
    first, *_ = coco_suite("bbob")
    with pytest.raises(ValueError, match="convert each one as it comes"):
        suites.as_problem(first)


@pytest.mark.parametrize(
    ("name", "reason"),
    [("biobj", "several objectives"), ("constrained", "constraints"), ("mixint", "integer")],
)
def test_other_kinds_of_cocoex_problem_are_refused(name, reason):
    suite = coco_suite(f"bbob-{name}")
    with pytest.raises(ValueError, match=f"has {reason}"):
        suites.as_problem(suite[0])


class Bowl(ElementwiseProblem):
    def _evaluate(self, x, out):
        out["F"] = x @ x


def test_pymoo_problems_keep_their_values_and_box():
    p = suites.as_problem(pymoo.problems.get_problem("rastrigin", n_var=5))
    assert_allclose(p(X), 50 + (X**2 - 10 * np.cos(2 * np.pi * X)).sum(axis=1))
    assert (p.name, p.suite, p.dim, p.optimum) == ("pymoo_Rastrigin", "pymoo", 5, 0)
    own = suites.as_problem(Bowl(n_var=5, xl=np.arange(-9, -4), xu=7))
    assert_allclose(own(X), (X**2).sum(axis=1))
    assert_array_equal([own.lower, own.upper], [np.arange(-9, -4), [7] * 5])
    assert own.optimum is None


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        (pymoo.problems.get_problem("zdt1"), "several objectives"),
        (pymoo.problems.get_problem("g1"), "constraints"),
        (Bowl(n_var=2, xl=0, xu=9, vtype=int), "integer variables"),
        (Bowl(vars={"a": Real(bounds=(0, 1))}), "named variables"),
        (Bowl(n_var=2), "unbounded"),
    ],
)
def test_other_kinds_of_pymoo_problem_are_refused(source, reason):
    with pytest.raises(ValueError, match=reason):
        suites.as_problem(source)


@pytest.mark.filterwarnings("ignore")  # opfunu's own, on import
def test_opfunu_problems_keep_their_values_box_and_optimum():
    opfunu = pytest.importorskip("opfunu", exc_type=ImportError)
    p = suites.as_problem(opfunu.cec_based.F12014(ndim=10))
    ours = suites.get("cec2014", 1, dim=10)
    points = np.hstack([X, X])
    assert_allclose(p(points), ours(points), rtol=1e-9)
    assert_array_equal([p.lower, p.upper], [ours.lower, ours.upper])
    assert (p.name, p.optimum) == ("opfunu_F12014", 100)


@pytest.fixture
def ng():
    import nevergrad.functions

    return nevergrad


def test_a_nevergrad_function_keeps_its_values_and_needs_a_box(ng):
    bounded = ng.functions.ArtificialFunction("sphere", 5, bounded=True)
    p = suites.as_problem(bounded)
    assert_array_equal(p(X), list(map(bounded, X)))
    assert (p.name, p.lower.tolist()) == ("nevergrad_sphere", [-5] * 5)

    unbounded = ng.functions.ArtificialFunction("sphere", 5)
    with pytest.raises(ValueError, match=r"unbounded; wrap it in suites\.as_problem\(p, lower="):
        suites.as_problem(unbounded)
    assert suites.as_problem(unbounded, lower=-1, upper=2).upper.tolist() == [2] * 5


def test_nested_nevergrad_parameters_become_one_vector(ng):
    def loss(matrix, *, rate, shift, label):
        return matrix[1, 0] + 10 * rate + 100 * shift + len(label)

    parameters = ng.p.Instrumentation(
        ng.p.Array(shape=(2, 2), lower=-1, upper=1),
        shift=ng.p.Scalar(lower=2, upper=3),
        rate=ng.p.Log(lower=1e-4, upper=1),
        label="ab",
    )
    p = suites.as_problem(ng.functions.ExperimentFunction(loss, parameters.set_name("")))
    assert_allclose([p.lower, p.upper], [[-1] * 4 + [2, -4], [1] * 4 + [3, 0]], atol=1e-12)
    assert p([0, 0, 0.5, 0, 2, -2]) == pytest.approx(0.5 + 0.1 + 200 + 2)


def test_other_kinds_of_nevergrad_function_are_refused(ng):
    constrained = ng.p.Array(shape=(2,), lower=-1, upper=1)
    constrained.register_cheap_constraint(np.sum)
    for parameter, reason in [(ng.p.Choice([1, 2]), "integer"), (constrained, "constraints")]:
        with pytest.raises(ValueError, match=reason):
            suites.as_problem(ng.functions.ExperimentFunction(np.sum, parameter.set_name("")))


def test_another_box_forgets_the_optimum():
    p = suites.as_problem(suites.get("bbob", 1, dim=2), lower=[0, 1])
    assert (p.lower.tolist(), p.upper.tolist(), p.optimum) == ([0, 1], [5, 5], None)
    with pytest.raises(ValueError, match="has 2 variables, but the bounds have 3"):
        suites.as_problem(p, upper=[7, 8, 9])


@pytest.mark.parametrize(("obj", "message"), [("bbob", "got str$"), (sum, "from_function")])
def test_anything_else_is_a_type_error(obj, message):
    with pytest.raises(TypeError, match=message):
        suites.as_problem(obj)
