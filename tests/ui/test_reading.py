"""How a case was read, and changing it, on the pages."""

from pytest import approx

from nedpf.studies.study import Study
from tests.support import SMALL
from tests.ui.test_pages import cost_shown, sound, start, widget


def with_files(**texts):
    files = [(f"{name}.csv", text.encode(), "text/csv") for name, text in texts.items()]
    app = start(Study.of(SMALL))
    return sound(widget(app.file_uploader, "Upload your generators").set_value(files).run())


def said(app):
    return " ".join(element.value for element in app.markdown).replace("\\", "")


def read_again(app, label, choice):
    sound(widget(app.toggle, "Change how it is read").set_value(True).run())
    widget(app.selectbox, label).set_value(choice)
    return sound(widget(app.button, "Read it again").click().run())


def test_each_column_shows_its_field_which_can_be_changed():
    app = with_files(units="Plant,Pmax,cost,tariff\nAsh,500,10,70\nElm,500,30,80")
    demand_mw = cost_shown(app) / 10
    assert "2 units in service, 1,000 MW. Marginal costs 10.00 to 30.00" in said(app)
    assert "Pmax → `p_max`" in said(app)
    assert "not used: tariff" in said(app)
    assert cost_shown(read_again(app, "tariff", "b")) == approx(70 * demand_mw)


def test_a_table_can_be_given_another_role():
    app = with_files(units="name,p_max,b\nAsh,500,10", plans="name,p_max,b\nOak,500,5")
    with_plans = cost_shown(app)
    assert cost_shown(read_again(app, "plans", "not used")) == approx(2 * with_plans)


def test_the_page_asks_for_the_price_of_each_fuel():
    app = with_files(units="name,p_max,heat rate,fuel\nAsh,500,10,Coal\nElm,500,7,Gas")
    widget(app.number_input, "Coal").set_value(2.0)
    widget(app.number_input, "Gas").set_value(5.0)
    sound(widget(app.button, "Read the file").click().run())
    assert "Marginal costs 20.00 to 35.00" in said(app)
