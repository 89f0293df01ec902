import numpy as np
import pytest
from matplotlib.cbook import boxplot_stats

from tachoscope.report.charts.chart import Band, Chart, Plot, Scale
from tachoscope.report.charts.groups import box_chart
from tachoscope.report.findings.finding import DataTable


def test_boxes_agree_with_matplotlibs():
    values = np.random.default_rng(1).standard_cauchy(30)
    [box] = box_chart("", "", {"": {"rest": dict(enumerate(values))}}).plots[0].y
    [expected] = boxplot_stats(values)
    assert box == pytest.approx([expected[part] for part in ("whislo", "q1", "med", "q3", "whishi")])


@pytest.mark.parametrize(("bands", "least_free_share"), [((), 0.05), ((Band(0, 1, "Standing", "first"),), 0.15)])
def test_data_far_from_zero_stays_clear_of_the_top_and_of_the_bands_names(bands, least_free_share):
    chart = Chart("", Scale(""), Scale("", low=0), (Plot(np.arange(2.0), np.array([1.9, 2.0])),), bands)
    low, high = chart.ranges()[1]
    assert low == 0
    assert (high - 2) / high > least_free_share


def test_a_tables_figures_keep_three_digits():
    rows = [(24.0, 1.7, 0.0004), (6.0, -0.2, 0.05), (6.5, 1234.5678, 1.0)]
    assert DataTable("", ("Statistic", "Mean", "p"), rows).texts()[1:] == [
        ["24", "1.70", "< 0.001"],
        ["6", "−0.200", "0.050"],
        ["6.50", "1,235", "1.000"],
    ]
