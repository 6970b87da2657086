def measured(d):
    d.go("Indices")
    d.tab("Readings")
    assert d.columns("Readings", "setting_to_try", "largest_bp") == [("chain=unrounded", "")]
    d.click("Measure")
    return d


def test_readings_are_measured_when_asked(at_signed):
    d = measured(at_signed)
    assert d.column("Readings", "latest_bp") == ["-0.06"]
    assert "Our reading: Each day builds on the rounded level." in d.text()


def test_an_index_without_inputs_says_why_its_readings_have_no_size(at_signed):
    d = measured(at_signed)
    d.pick("Indices", "RICARDO")
    d.click("Measure")
    assert set(d.column("Readings", "first_difference")) == {"cannot be calculated"}
    assert "RICARDO stops on 2015-02-26" in d.text()


def test_sizes_are_dropped_when_the_workspace_changes(at_signed):
    d = measured(at_signed)
    d.window.desk.act(lambda _: None, lambda _: None)
    d.settle()
    assert d.column("Readings", "largest_bp") == [""]
