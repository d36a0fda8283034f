"""A finished run of one small study, with independent draws from a known posterior."""

import numpy as np
import yaml

from macrofin.config.specs import Sample, Spec
from macrofin.inference.chains import Chain
from macrofin.inference.combine import write_posterior
from macrofin.inference.posterior import write_diagnostics
from macrofin.report.claims import Claim, claims_text


def configuration(preset="full"):
    return {"seed": 1, "data": "bundled", "preset": preset, "studies": {"toy": {"specs": {}}}}


def write_run(outdir, seed=0, shift=0.0, chains=4, holds=True, number=1.0, preset="full"):
    """Returns the run's exhibits."""
    results, rng = outdir / "results", np.random.default_rng(seed)
    draws = [
        Chain({"rho": rng.normal(shift, 1, 500), "wild": rng.standard_cauchy(500)}, {})
        for _ in range(chains)
    ]
    spec = Spec("toy", "main", Sample("2000Q1", "2010Q4"))
    posterior = results / "toy" / "posterior" / "main.nc"
    write_posterior(draws, posterior, spec=spec, seed=seed, data_hash="")
    write_diagnostics([posterior], results / "diagnostics.csv")
    files = {
        "results/toy/tables/table_1.csv": "row,main/mean\nrho,0.9712\npsi,1234.5\n",
        "results/toy/tables/table_1.md": "A table\n",
        "results/toy/tables/table_1.tex": "A table\n",
        "figures/toy/figure_1.png": "kept",
        "figures/toy/figure_2.png": "left out",
        "results/claims.csv": claims_text([Claim("A | <b>", holds, "Plain", study="toy")]),
        "results/findings.csv": "study,finding,evidence,rows,net,placebo,reason\n"
        "toy,Data,shown,3,3,3,\n",
        "results/summary.csv": "study,part,printed,match,differs,fitted,no_value\n"
        "toy,main,1,1,0,0,0\n",
        "results/ratings.csv": "study,rating,sentences\ntoy,Replicates,We confirm it.\n",
        "results/marginal_likelihoods.csv": "study,spec,log_marginal_likelihood,standard_error\n"
        f"toy,main,{10 + 10 * shift},0.1\n",
        "results/scorecard.csv": "study,exhibit,row,column,basis,replicated,tolerance,verdict,"
        f"reason\ntoy,table_1,rho,main,data,{number},0.1,match,\n",
        "results/resolved_config.yaml": yaml.dump({"format_version": 1} | configuration(preset)),
        "results/report.html": "",
    }
    for name, text in files.items():
        (outdir / name).parent.mkdir(parents=True, exist_ok=True)
        (outdir / name).write_text(text)
    return [str(outdir / name) for name in files if "/toy/" in name]
