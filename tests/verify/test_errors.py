from verify.errors import InputError, LimitError, NoEquilibrium, path_of, placed, quote


def test_placing_keeps_the_kind_and_the_path():
    error = placed(LimitError("too big", ("a",)), "here")
    assert (type(error), str(error), path_of(error)) == (LimitError, "here: too big", ("a",))
    assert path_of(placed(InputError("bad", ("a",)), "here", ("b",))) == ("b",)


def test_quotes_are_short_and_printable():
    class Text(str):
        def __repr__(self):
            return "Text()"

    class Bell:
        def __repr__(self):
            return "a\ab"

    assert [quote(thing) for thing in (7, Text("a\n"), Bell(), 10**5000)] == [
        "7",
        "'a\\n'",
        "a b",
        "a huge int",
    ]
    assert quote(10**79) == str(10**79)
    assert quote(10**80) == str(10**76) + "..."


def test_a_witness_stays_out_of_the_message():
    error = NoEquilibrium("none exists", [0])
    assert (str(error), error.witness) == ("none exists", [0])
