"""Tables as people save them: the same result as from a clean file, or a question."""

import csv
import io
from datetime import datetime, time

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from compute.formats.text import Source
from compute.messages import InputError
from tests.support import edited, read, rows, said, typed, utc

MAIN = ("time", "latitude", "longitude", "depth_km", "magnitude")
TRUTH = [
    [datetime(2020, 8, 17, 15, 30, 33), 31.515, -115.655, 7.5, 5.1],
    [datetime(2021, 1, 2, 3, 4, 5), 31.4, -115.6, 12.25, 2.0],
]
HEADINGS = [
    ["date", "time (UTC)", "latitude", "longitude", "depth_km", "mag"],
    ["Fecha UTC", "Hora UTC", "Latitud (°N)", "Longitud", "Profundidad [km]", "Magnitud"],
    ["FECHA", "HORA_GMT", "LAT", "LON", "PROF.", "M"],
]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%Y", "%B %d, %Y"]
CLOCKS = ["%H:%M:%S", "%I:%M:%S %p", "%H%M%S", "%H:%M:%S.000Z"]


def question(text, **options):
    with pytest.raises(InputError) as raised:
        typed(text, **options)
    return raised.value.message


def one_event(headings, cells, **options):
    return typed(f"{headings}\n{cells}\n", **options).events.iloc[0]


@given(
    headings=st.sampled_from(HEADINGS),
    order=st.permutations(range(6)),
    date=st.sampled_from(DATES),
    clock=st.sampled_from(CLOCKS),
    separator=st.sampled_from(",;\t|"),
    point=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from([[], [["Catálogo de 2020"], []]]),
    between=st.sampled_from([[], [[]], [[""] * 6]]),
    footer=st.sampled_from([[], [["Fuente: red local"]], [["Total", "", "", "", "", "2"]]]),
)
def test_a_resaved_table_reads_the_same(
    headings, order, date, clock, separator, point, quoting, encoding, title, between, footer
):
    cells = [
        [f"{when:{date}}", f"{when:{clock}}", *(str(number).replace(".", point) for number in numbers)]
        for when, *numbers in TRUTH
    ]
    head, first, second = ([row[column] for column in order] for row in (headings, *cells))
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting).writerows(
        [*title, head, first, *between, second, *footer]
    )
    events = read(Source("table.csv", text.getvalue().encode(encoding))).events
    assert rows(events, *MAIN) == [[utc(when), *numbers] for when, *numbers in TRUTH]


def test_the_ssns_words_for_numbers():
    sequence = read("ssn.csv")
    assert rows(sequence.events, "magnitude", "depth_km")[2:] == [[None, 0.5], [3.0, None]]
    for word in ("no calculable", "menos de 1", "en revision"):
        assert f"reads “{word}” or the like" in said(sequence)


@pytest.mark.parametrize(
    ("local", "expected"),
    [
        ("1990-07-01,12:00:00", "1990-07-01 18:00"),  # before summer time began, in 1996
        ("2001-04-15,12:00:00", "2001-04-15 18:00"),  # that year it began in May
        ("2017-09-07,23:49:17", "2017-09-08 04:49:17"),
        ("2018-03-20,12:00:00", "2018-03-20 18:00"),  # the border towns had changed, and the centre had not
        ("2022-10-29,12:00:00", "2022-10-29 17:00"),
        ("2023-07-01,12:00:00", "2023-07-01 18:00"),  # abolished
    ],
)
def test_the_ssns_local_times_are_central_mexicos(local, expected):
    headings = "Fecha,Hora,Magnitud,Latitud,Longitud,Profundidad,Referencia de localizacion"
    assert one_event(headings, f"{local},4.0,16,-95,10,OAX")["time"] == utc(expected)


def test_the_hour_that_came_twice_is_settled_by_the_order_of_rows_or_reported():
    def with_clocks(*clocks):
        lines = [f"2017-10-29 {clock},16,-95,4" for clock in clocks]
        return typed("\n".join(["time,lat,lon,mag", *lines, ""]), time_zone="America/Mexico_City")

    times = with_clocks("00:30", "01:50", "01:10", "02:30").events["time"]
    assert times.dt.strftime("%H:%M").tolist() == ["05:30", "06:50", "07:10", "08:30"]
    assert "may be an hour early: 1" in said(with_clocks("00:30", "01:50", "02:30"))


def test_a_row_that_lacks_its_utc_time_takes_the_local_one():
    assert read(edited("ssn.csv", ",2020-08-17,15:30:33.3,", ",,,")).events["time"][0] == utc(
        "2020-08-17 15:30:33.3"
    )


@pytest.mark.parametrize(
    ("text", "option", "answer", "column", "expected"),
    [
        (
            "time_utc,lat,lon,mag\n03/04/2020 10:00,16,-95,4",
            "date_order",
            "month-first",
            "time",
            utc("2020-03-04 10:00"),
        ),
        (
            "local time,lat,lon,mag\n2020-04-03 10:00,16,-95,4",
            "time_zone",
            "UTC-6",
            "time",
            utc("2020-04-03 16:00"),
        ),
        ("fecha,latitud,longitud,ml\n2020-04-03,16,95,4", "longitudes", "west", "longitude", -95),
        (
            "fecha,hora de Chile,lat,lon,mag\n2020-04-03,10:00,-30,-71,4",
            "time_zone",
            "UTC-4",
            "time",
            utc("2020-04-03 14:00"),
        ),
        ("date,lat,lon,depth\n2020-04-03,16,-95,650", "depth_unit", "m", "depth_km", 0.65),
        ("date,a,b,mag\n2020-04-03,16,-95,4", "columns", ("latitude=a", "longitude=3"), "longitude", -95),
    ],
)
def test_an_ambiguous_table_asks_and_an_option_settles_it(text, option, answer, column, expected):
    assert question(text + "\n").option == option
    assert typed(text + "\n", **{option: answer}).events[column][0] == expected


@pytest.mark.parametrize(
    ("headings", "cells", "column", "expected", "note"),
    [
        ("date,lat,lon,depth", "2020-04-03,16,-95,12000", "depth_km", 12, "taken as metres"),
        ("date,lat,lon,depth", "2020-04-03,16,-95,-33", "depth_km", 33, "turned over"),
        ("time,lat,lon,mag", "2020-04-03 10:00,16,-95,4", "time", utc("2020-04-03 10:00"), "taken as UTC"),
        ("date,lat,lon,hondura", "2020-04-03,16,-95,4", "depth_km", None, "not known: hondura"),
        ("date,lat,lon,mag", "2139-01-24,16,-95,4", "magnitude", 4, "dated in the future: 1"),
        ("date,lat,lon,mag", "2020-04-03,31,115,4", "longitude", 115, "may be meant as west"),
        ("date,lat,lon,mag", "2020-04-03,16,-95,99.0", "magnitude", None, "placeholder magnitudes"),
        ("date,lat,lon,depth", "2020-04-03,16,-95,-999", "depth_km", None, "taken as unknown: 1"),
    ],
)
def test_what_is_assumed_is_said(headings, cells, column, expected, note):
    sequence = typed(f"{headings}\n{cells}\n")
    assert rows(sequence.events, column) == [[expected]]
    assert note in said(sequence)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("lon", "115.5 W"), ("lon", "115°30'O"), ("lon", "−115.5"), ("lon", "244.5"), ("Longitud (W)", "115.5")],
)
def test_ways_to_write_west(heading, cell):
    assert one_event(f"date,lat,{heading},mag", f"2020-04-03,31,{cell},4")["longitude"] == -115.5


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("año,mes,día,hora,minuto,segundo", "2020,8,17,15,30,33"),
        ("fecha,hora", "17 de agosto de 2020,3:30:33 p. m."),
        ("time", "2020-08-17T10:30:33-05:00"),
        ("Hora (UTC-6)", "2020-08-17 09:30:33"),
        ("time", "1597678233"),
        ("fecha,hora,AM/PM", "2020-08-17,03:30:33,PM"),
        ("fecha,hora,zona horaria", "2020-08-17,09:30:33,UTC-6"),
        ("Sismos (hora local UTC-6)\nfecha,hora", "2020-08-17,09:30:33"),
        ("date,time", "44060,0.646215278"),
    ],
)
def test_ways_to_write_a_time(headings, cells):
    assert one_event(f"{headings},lat,lon,mag", f"{cells},31,-115,4")["time"] == utc("2020-08-17 15:30:33")


@pytest.mark.parametrize("written", ["1,680", "1.680", "1 680", "1.680,0"])
def test_thousands_are_not_taken_for_decimals(written):
    assert read(edited("estaciones.csv", "1680", written)).stations["elevation_m"].tolist() == [49, 1680]


def test_columns_of_magnitudes_and_the_users_own_are_kept():
    sequence = read("events.csv")
    assert rows(sequence.events, "magnitude", "magnitude_type", "felt_reports") == [
        [5.1, "ML", 1250],
        [2.3, "ML", 3],
        [1.8, "MD", 0],
    ]
    assert rows(sequence.magnitudes, "event_id", "magnitude", "magnitude_type") == [["a1", 4.9, "MD"]]


def test_a_faulty_row_is_refused_by_its_line_or_skipped_on_request():
    text = "date,lat,lon,mag\n2020-04-03,16,-95,4\n\n2020-04-04,1b,-95,4\n2020-04-05,16,-95,4\n"
    assert str(question(text)) == "table.csv, line 4: lat should be a number, not “1b”"
    skipped = typed(text, skip_bad_rows=True)
    assert len(skipped.events) == 2
    assert "Faulty rows left out: 1" in said(skipped)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("-115.6,31.5", "swapped"),
        ("315.154,-1.156.551", "moved the decimal points"),
        ("3487000,627000", "UTM"),
    ],
)
def test_a_faulty_column_is_explained(cells, cause):
    assert cause in str(question(f"date,lat,lon,mag\n2020-04-03,{cells},4\n"))


def test_tables_of_events_picks_and_amplitudes_join_by_id():
    sequence = read("picks.csv", "amplitudes.csv", "events.csv")
    assert rows(sequence.events, "id", "latitude") == [["a1", 31.515], ["a2", 31.52], ["a3", 31.6]]
    assert rows(sequence.picks, "event_id", "phase", "weight", "polarity")[2] == ["a1", "P", 0.25, -1]
    assert rows(sequence.amplitudes, "amplitude", "unit", "duration_s")[:2] == [
        [8123.5, "nm", None],
        [None, None, 120],
    ]


def test_a_row_may_have_both_arrivals_with_coded_weights():
    picks = typed(
        "evento;estación;fecha;hora P;hora S;peso\n1;CHX;2020-08-17;23:59:58,5;00:00:03,25;2\n"
    ).picks
    assert rows(picks, "phase", "time", "weight") == [
        ["P", utc("2020-08-17 23:59:58.5"), 0.5],
        ["S", utc("2020-08-18 00:00:03.25"), 0.5],
    ]


def test_each_phase_takes_its_own_weight():
    picks = typed(
        "evento,estación,fecha,Hora P,Peso P,Hora S,Peso S\n1,CHX,2020-08-17,10:00:01,1,10:00:03,4\n"
    ).picks
    assert rows(picks, "phase", "weight", "use") == [["P", 0.75, None], ["S", 0, "no"]]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Lat grados,Lat minutos,Lon grados,Lon minutos", "32,25.5,-115,18"),
        ("Lat,Min,Seg,Lon,Min,Seg", "32,25,30,-115,18,0"),
        ("Lat,Lon (°W)", "32.425,-115.3"),
    ],
)
def test_degrees_minutes_and_seconds_in_columns(headings, cells):
    event = one_event(f"date,mag,{headings}", f"2020-04-03,4,{cells}")
    assert event[["latitude", "longitude"]].tolist() == pytest.approx([32.425, -115.3])


def test_a_column_of_milliseconds_is_no_magnitude_and_pairs_of_magnitudes_are():
    sequence = typed(
        "date,time,ms,lat,lon,type,type,mag,type,mag\n2010-02-27,06:34:13,250,-36.1,-72.9,ke,mb,7.1,MW,8.8\n"
    )
    assert rows(sequence.events, "time", "magnitude_type") == [[utc("2010-02-27 06:34:13.25"), "mb"]]
    assert rows(sequence.magnitudes, "magnitude", "magnitude_type") == [[8.8, "Mw"]]


def test_layers_by_top_or_by_thickness_in_any_unit():
    assert typed("espesor (m),vp,vs\n4500,5600,3200\n,6800,3800\n").model == read("capas.tsv").model
    assert read("capas.tsv").model.layers[0].vp_vs == 1.75


def test_a_workbooks_sheets_are_tables():
    book = openpyxl.Workbook()
    for row in (["Sismos"], [], HEADINGS[1], [datetime(2020, 8, 17), time(15, 30, 33), *TRUTH[0][1:]]):
        book.active.append(row)
    sheet = book.create_sheet("red")
    for row in (["Estación", "Lat", "Lon"], ["CHX", 31.472, -115.052]):
        sheet.append(row)
    book.save(saved := io.BytesIO())
    sequence = read(Source("libro.xlsx", saved.getvalue()))
    assert rows(sequence.events, *MAIN) == [[utc(TRUTH[0][0]), *TRUTH[0][1:]]]
    assert sequence.stations["code"].tolist() == ["CHX"]
