"""Dynare's commands and blocks, by what becomes of them here."""


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


DECLARATIONS = words(
    "var varexo varexo_det parameters predetermined_variables model_local_variable varobs"
)
#: The commands that compute the steady state, and so apply a steady_state_model.
STEADY = words("steady check resid model_diagnostics stoch_simul")
#: What describes an estimation, apart from its command.
ESTIMATION_BLOCKS = words(
    "estimated_params estimated_params_init estimated_params_bounds estimated_params_remove "
    "observation_trends"
)
PERFECT_FORESIGHT = words(
    "simul perfect_foresight_setup perfect_foresight_solver extended_path "
    "perfect_foresight_with_expectation_errors_setup "
    "perfect_foresight_with_expectation_errors_solver"
)
#: They leave other parameters behind than they found.
OPTIMISERS = words("osr method_of_moments")
#: They change the likelihood in a way that is not implemented.
OTHER_LIKELIHOODS = words("dsample data filter_initial_state heteroskedastic_shocks")

_POLICY = (
    "optimal policy is not supported. Write the planner's first-order conditions, or a policy "
    "rule, as equations of the model"
)
_TRENDS = "is not supported. Write the model in its detrended variables"
#: They change the model, wherever in the file they stand.
REFUSED = {
    **dict.fromkeys(
        ["ramsey_model", "ramsey_policy", "ramsey_constraints", "discretionary_policy"], _POLICY
    ),
    **dict.fromkeys(
        ["occbin_constraints", "occbin_setup", "occbin_solver"],
        "OccBin is not supported. Keep the equations of one regime, and remove its commands",
    ),
    "trend_var": f"trend_var {_TRENDS}",
    "log_trend_var": f"log_trend_var {_TRENDS}",
    **{
        word: f"{word} is not supported. Edit the declarations and the model block instead"
        for word in ("change_type", "var_remove", "model_remove", "model_replace")
    },
}

BLOCKS = ESTIMATION_BLOCKS | words(
    """model steady_state_model initval endval histval shocks mshocks homotopy_setup verbatim
    heteroskedastic_shocks filter_initial_state occbin_constraints ramsey_constraints model_replace
    matched_moments matched_irfs matched_irfs_weights shock_groups init2shocks epilogue
    conditional_forecast_paths optim_weights osr_params_bounds irf_calibration moment_calibration
    svar_identification deterministic_trends generate_irfs pac_target_info"""
)
COMMANDS = (
    DECLARATIONS
    | STEADY
    | PERFECT_FORESIGHT
    | OPTIMISERS
    | OTHER_LIKELIHOODS
    | frozenset(REFUSED)
    | words(
        """estimation calib_smoother unit_root_vars load_params_and_steady_state initval_file
        save_params_and_steady_state external_function model_options histval_file periods
        model_info planner_objective evaluate_planner_objective osr_params set_time forecast
        identification dynare_sensitivity sensitivity model_comparison rplot dynatype dynasave
        shock_decomposition realtime_shock_decomposition plot_shock_decomposition
        initial_condition_decomposition squeeze_shock_decomposition conditional_forecast
        plot_conditional_forecast smoother2histval bvar_density bvar_forecast bvar_irf
        prior_function posterior_function occbin_graph occbin_write_regimes compilation_setup
        print_bytecode_dynamic_model print_bytecode_static_model write_latex_original_model
        write_latex_dynamic_model write_latex_static_model write_latex_steady_state_model
        var_model trend_component_model var_expectation_model pac_model markov_switching svar
        sbvar ms_estimation ms_simulation ms_compute_mdd ms_compute_probabilities ms_irf
        ms_forecast ms_variance_decomposition"""
    )
)
