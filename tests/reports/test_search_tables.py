import nedpf
from nedpf.io.cases import built_ins
from nedpf.reports.search_tables import printed_table


def test_against_the_paper_stages_are_whole_and_the_rest_have_decimals():
    case = nedpf.load_case("ieee-9")
    result = nedpf.solve(case, method="paper")
    table = printed_table(built_ins()["ieee-9"].printed, result, nedpf.formulate(case))
    rows = {figure: values for figure, *values in zip(*table.values(), strict=True)}
    assert rows["Stages"] == ["52", str(result.stages)]
    assert rows["K"] == ["12,488.150", "12,464.696"]
