"""Run the paper's optimiser study, and print our tables beside its own."""

from pathlib import Path

import pandas as pd
from whole_runs import watch

import ela

STUDIES = {
    "table1": "--waypoints 5 10 15 20 --budgets 1e3",
    "budgets": "--waypoints 5 --budgets 1e3 1e4",
    "bbob": "--suites uav bbob --dims 15",
}
FOLDER = Path("results/paper")


def cells(ranking: pd.DataFrame) -> pd.Series:
    form = "{mean_error:.2f} / {wins:.0f} / {friedman_rank:.1f}"
    return ranking.apply(lambda row: form.format(**row), axis=1)


def main() -> None:
    studies = []
    for name, words in STUDIES.items():
        where = "--out", str(FOLDER / name), "--cache", str(FOLDER / "cache")
        seconds, memory, _ = watch("-m", "ela.rank", *words.split(), *where)
        studies.append(ela.Study.load(FOLDER / name))
        print(f"rank {words}: {seconds / 60:.1f} min, {memory:.2f} GB\n{studies[-1]}\n", flush=True)

    ours = pd.concat(study.ranking for study in studies).query("suite == 'uav'")
    ours = ours.drop_duplicates(["dim", "budget", "method"])
    paper = pd.read_csv(Path(__file__).with_name("paper_tables.csv"), comment="#")
    columns = {}
    for (budget, dim), rows in ours.set_index("method").groupby(["budget", "dim"]):
        theirs = paper[(paper["dim"] == dim) & (paper["budget"] == budget)].set_index("method")
        pair = pd.concat([rows["friedman_rank"], theirs["friedman_rank"]], axis=1)
        rho = [part.corr("spearman").iloc[0, 1] for part in (pair, pair.drop("ebowcmar"))]
        print(f"{dim // 3} waypoints, {budget}: ρ = {rho[0]:.2f}, without EBOwCMAR {rho[1]:.2f}")
        columns |= {
            (budget, dim // 3, "ours"): cells(rows),
            (budget, dim // 3, "paper"): cells(theirs),
        }
    print(
        "\nmean relative error / wins / Friedman rank",
        pd.DataFrame(columns).to_csv(sep="|"),
        sep="\n",
    )


if __name__ == "__main__":
    main()
