from core.workbooks.text import sheet_name


def test_a_rate_keeps_its_unit_in_a_sheet_name():
    assert sheet_name("Hazard rate, 1/h", []) == "Hazard rate, 1∕h"
