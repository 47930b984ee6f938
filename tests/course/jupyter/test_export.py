import predprey_helpers as pp
from predprey_course.jupyter.export import clean_html


def test_a_table_comes_through_whole():
    table = pp.equilibria(pp.models.limited_food())._repr_html_()
    assert clean_html(table) == table


def test_nothing_that_runs_or_fetches_comes_through():
    html = (
        b'<p onclick="a()">1 &lt; 2<script>b()</script><img src="c"><a href="javascript:d()">e</a>'
    )
    assert clean_html(html) == '<p>1 &lt; 2<a rel="noopener noreferrer">e</a></p>'
