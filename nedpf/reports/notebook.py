"""A result's headline, as Jupyter shows it."""

from html import escape

from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.display import display_of
from nedpf.reports.headlines import dispatch_metrics, profile_metrics
from nedpf.reports.wording import profile_verdict, verdict


def headline(result: Result | ProfileResult) -> str:
    if isinstance(result, Result):
        metrics = dispatch_metrics(result)
        lines = [verdict(result)]
    else:
        metrics = profile_metrics(result)
        lines = [profile_verdict(result)]
    lines += [f"Not modelled: {sentence}" for sentence in result.not_kept]
    shown = display_of(result.case).text
    labels = "".join(f"<th>{escape(metric.label)}</th>" for metric in metrics)
    values = "".join(f"<td>{escape(shown(metric.value))}</td>" for metric in metrics)
    paragraphs = "".join(f"<p>{escape(shown(line))}</p>" for line in lines)
    # Without these classes, all between two $ signs would be set as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(result.case.name)}</b>'
        f"<table><tr>{labels}</tr><tr>{values}</tr></table>{paragraphs}</div>"
    )
