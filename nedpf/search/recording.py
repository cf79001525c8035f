"""Recording the base point after each stage, in a history of bounded size."""

from nedpf.base.arrays import Floats, Record, Records
from nedpf.base.compiled import kernel_inline
from nedpf.model.history import HISTORY_VALUES


def history_rows(n: int) -> int:
    """The rows to set aside for n units. The number is odd, so that thinning keeps the last."""
    return 2 * min(max(HISTORY_VALUES // (2 * n), 8), 2048) + 1


@kernel_inline
def record(run: Record, units: Records, stages: Records, outputs_mw: Floats) -> None:
    """Write this stage's row if one is due. The last stage always has one."""
    if not run.finished and run.stage % run.stages_per_row != 0:
        return
    row = stages[run.rows]
    row.stage = run.stage
    row.evaluations = run.evaluations
    row.cost = run.cost
    row.step = run.delta_theta
    row.move = run.move
    row.slack = run.slack
    row.bold = run.bold
    for i in range(len(units)):
        outputs_mw[run.rows, i] = units[i].p
    run.rows += 1
    if run.rows == len(stages) and not run.finished:
        _thin(run, stages, outputs_mw)


@kernel_inline
def _thin(run: Record, stages: Records, outputs_mw: Floats) -> None:
    """Drop every second row, and record half as often from now on."""
    run.rows = (run.rows + 1) // 2
    run.stages_per_row *= 2
    for row in range(run.rows):
        stages[row] = stages[2 * row]
        for i in range(outputs_mw.shape[1]):
            outputs_mw[row, i] = outputs_mw[2 * row, i]
