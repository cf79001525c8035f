"""What every stage does around its moves. A stage is one exploratory search, of either type."""

from nedpf.base.compiled import kernel_part
from nedpf.model.history import EXCHANGE, PATTERN, REDUCTION, START
from nedpf.search.base_point import keep_or_undo
from nedpf.search.bold import STAGES_BEFORE_BOLD, STAGES_BEFORE_BOLD_IF_SMALL
from nedpf.search.quiet import wake
from nedpf.search.recording import record
from nedpf.search.state import State

# A gain below this share of the fleet's cost is not worth a bold sweep, or another slack.
_NEGLIGIBLE = 1e-14


@kernel_part
def begin_stage(state: State) -> None:
    run = state.run
    run.stage += 1
    run.base_slack = run.slack
    patience = STAGES_BEFORE_BOLD_IF_SMALL if run.is_small else STAGES_BEFORE_BOLD
    if run.limited and run.stages_at_step >= patience:
        run.bold = True
    run.stages_at_step += 1

    # What made a unit quiet held for one Δθ and one slack.
    new_step = run.move == START or run.move == REDUCTION or run.move == EXCHANGE
    new_slack = run.slack != run.slack_at_waking and run.move != PATTERN
    if new_step or new_slack:
        run.slack_at_waking = run.slack
        run.negligible = 0.0
        for i in range(len(state.units)):
            wake(state.quiet[i])
            run.negligible += _NEGLIGIBLE * abs(state.units[i].cost)


@kernel_part
def reached_new_base_point(state: State) -> bool:
    """Keep the stage's moves or undo them, and say whether they gained enough to go on."""
    run = state.run
    least_gain = run.negligible if run.bold else 0.0
    if keep_or_undo(state) > least_gain:
        run.idle_exchanges = 0
        return True
    return False


@kernel_part
def end_stage(state: State, move: int) -> None:
    run = state.run
    run.move = move
    if run.stage >= run.most_stages or run.evaluations >= run.most_evaluations:
        run.finished = True
    record(run, state.units, state.stages, state.outputs_mw)
