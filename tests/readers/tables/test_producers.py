"""Generated tables in the layouts of well-known producers."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.readers.makers import ROWS, VALUES, doubts, notes, rows

START = datetime(2024, 3, 18, 9, 30)
HOUR, DAY = 1 / 3600, 1 / 86400


def dated(pattern, step, newest_first=False):
    """Rows whose pattern may also hold strftime codes."""
    lines = rows(pattern).splitlines(keepends=True)
    lines = [(START + timedelta(seconds=i * step)).strftime(line) for i, line in enumerate(lines)]
    return "".join(lines[::-1] if newest_first else lines)


def counting(pattern, first, step):
    """Rows in which @ stands for a number that rises."""
    lines = rows(pattern).splitlines(keepends=True)
    return "".join(line.replace("@", str(first + i * step)) for i, line in enumerate(lines))


LABVIEW = (
    "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nDate\t2019/07/22\n"
    "Time\t17:18:18,93\n***End_of_Header***\t\n\t\nChannels\t3\t\t\t\nSamples\t40\t40\t40\t\n"
    "Date\t2019/07/22\t2019/07/22\t2019/07/22\t\nY_Unit_Label\tVolts\tVolts\tVolts\t\n"
    "X_Dimension\tTime\tTime\tTime\t\nX0\t0,0E+0\t0,0E+0\t0,0E+0\t\n"
    "Delta_X\t0,010000\t0,010000\t0,010000\t\n***End_of_Header***\t\t\t\t\nX_Value\ta\tb\tc\tComment\n"
)
VICON = "Trajectories\n100\n,,Ann:LASI,,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n"
ABC, XYZ = ("a", "b", "c"), ("x", "y", "z")

PRODUCERS = {
    "sensor logger": (
        "time,seconds_elapsed,x,y,z\n" + counting("@,{t},{a},{b},{c}", 1710754200 * 10**9, 10**7),
        XYZ,
        100,
    ),
    "physics toolbox": (
        "time;x;y;z\n" + counting("09:30:05:@;{a};{b};{c}", 100, 10).replace(".", ","),
        XYZ,
        100,
    ),
    "metawear": (
        "epoc (ms),timestamp (+0100),elapsed (s),x,y,z\n"
        + counting("1710754200@,2024-03-18T10.30.00.@,{t},{a},{b},{c}", 100, 10),
        XYZ,
        100,
    ),
    "arduino": ("millis,a,b,c\n" + counting("@,{a},{b},{c}", 1203, 20), ABC, 50),
    "serial monitor": (counting("09:30:05.@ -> a:{a}, b:{b}, c:{c}", 100, 20), ABC, 50),
    "serial monitor without names": (
        counting("09:30:05.@ -> {a} {b} {c}", 100, 20),
        ("0", "1", "2"),
        50,
    ),
    "named readings": ("Starting up\n" + rows("a = {a}  b = {b}  c = {c}"), ABC, None),
    "wristband": (
        "1710754200.00, " * 2 + "1710754200.00\n32.00, 32.00, 32.00\n" + rows("{a},{b},{c}"),
        ("0", "1", "2"),
        32,
    ),
    "seconds and milliseconds": (
        "Timestamp,Milliseconds,a,b,c\n" + counting("2024-03-18 09:30:00,@,{a},{b},{c}", 1, 20),
        ABC,
        50,
    ),
    "delsys": ("X[s],a,X[s],b,X[s],c\n" + rows("{t},{a},{t},{b},{t},{c}"), ABC, 100),
    "packed date and hour": (
        "# YYYYMMDD,HH,a,b,c\n#\n" + dated("%Y%m%d,%H,{a},{b},{c}", 3600),
        ABC,
        HOUR,
    ),
    "unnamed date parts": (dated("%Y %m %d {a} {b} {c}", 86400), ("0", "1", "2"), DAY),
    "xsens": (
        "// Update Rate: 100.0Hz\n// Filter: human\nPacketCounter\tSampleTimeFine\ta\tb\tc\n"
        + counting("{i}\t@\t{a}\t{b}\t{c}", 7712345, 100),
        ABC,
        100,
    ),
    "xsens without times": (
        "// Update Rate: 60.0Hz\nPacketCounter,SampleTimeFine,a,b,c\n" + rows("{i},,{a},{b},{c}"),
        ABC,
        60,
    ),
    "movella dot": (
        "sep=,\nDeviceTag:,3\nOutputRate:,50Hz\n\nPacketCounter,SampleTimeFine,a,b,c\n"
        + counting("{i}, @, {a}, {b}, {c}, ", 1192856375, 20000),
        ABC,
        50,
    ),
    "labview": (LABVIEW + rows("{t}\t{a}\t{b}\t{c}").replace(".", ","), ABC, 100),
    "labview without times": (LABVIEW + rows("\t{a}\t{b}\t{c}").replace(".", ","), ABC, 100),
    "opensim": (
        "Coordinates\nversion=1\nnRows=40\nnColumns=4\ninDegrees=yes\n\nUnits are S.I. units\n"
        "endheader\ntime\ta\tb\tc\n" + rows("{t:16.8f}\t{a:16.8f}\t{b:16.8f}\t{c:16.8f}"),
        ABC,
        100,
    ),
    "vicon": (
        VICON + counting("@,0,{a},{b},{c}", 1, 1),
        ("Ann:LASI_x", "Ann:LASI_y", "Ann:LASI_z"),
        100,
    ),
    "motive": (
        "Format Version,1.23,Take Name,T,Capture Frame Rate,200.0,Export Frame Rate,100.0\n\n"
        ",Type,Rigid Body,Rigid Body,Rigid Body\n,Name,Wand,Wand,Wand\n,ID,1,1,1\n"
        ",,Position,Position,Position\nFrame,Time (Seconds),X,Y,Z\n" + rows("{i},{t},{a},{b},{c}"),
        ("Wand_x", "Wand_y", "Wand_z"),
        100,
    ),
    "qualisys": (
        "NO_OF_FRAMES\t40\nNO_OF_MARKERS\t1\nFREQUENCY\t200\nANALOG_FREQUENCY\t0\n"
        "TIME_STAMP\t2024-03-18, 09:30:00\t123.4\nDATA_INCLUDED\t3D\nMARKER_NAMES\ttoe\n"
        + rows("{a}\t{b}\t{c}"),
        ("toe_x", "toe_y", "toe_z"),
        200,
    ),
    "deeplabcut": (
        "scorer,net,net,net,net,net\nindividuals,m1,m1,m1,m2,m2\nbodyparts,nose,nose,nose,nose,nose\n"
        "coords,x,y,likelihood,x,likelihood\n" + rows("{i},{a},{b},0.9,{c},"),
        ("m1_x", "m1_y", "m2_x"),
        None,
    ),
    "campbell": (
        '"TOA5","Hill","CR1000","1","OS","CPU:x","5","Hourly"\n"TIMESTAMP","RECORD","a","b","c"\n'
        '"TS","RN","Deg C","W/m^2","%"\n"","","Avg","Avg","Smp"\n'
        + dated('"%Y-%m-%d %H:%M:%S",{i},{a},{b},{c}', 3600),
        ABC,
        HOUR,
    ),
    "hobo": (
        '"Plot Title: 1"\n"#","Date Time, GMT-05:00","a","b","c","Stopped"\n'
        + dated("{i},%m/%d/%y %I:%M:%S %p,{a},{b},{c},", 3600),
        ABC,
        HOUR,
    ),
    "buoy": (
        "#YY  MM DD hh mm a b c\n#yr  mo dy hr mn m/s hPa degC\n"
        + dated("%Y %m %d %H %M {a} {b} {c}", 600, newest_first=True),
        ABC,
        6 * HOUR,
    ),
    "weather service": (
        "STATIONS_ID;MESS_DATUM;a;b;c;eor\n" + dated("   ;%Y%m%d%H;  {a};  {b};  {c};eor", 3600),
        ABC,
        HOUR,
    ),
    "date and hour": (
        "instant,dteday,hr,a,b,c\n" + dated("{i},%Y-%m-%d,%H,{a},{b},{c}", 3600),
        ABC,
        HOUR,
    ),
    "date and time between spaces": (
        "timestamp a b c\n" + dated("%Y-%m-%d %H:%M:%S {a} {b} {c}", 60),
        ABC,
        1 / 60,
    ),
    "date parts": (
        "No,year,month,day,hour,a,b,c\n" + dated("{i},%Y,%m,%d,%H,{a},{b},{c}", 3600),
        ABC,
        HOUR,
    ),
    "day of the year": ("YEAR,DOY,a,b,c\n" + dated("%Y,%j,{a},{b},{c}", 86400), ABC, DAY),
    "yfinance": (
        "Price,Close,High,Low\nTicker,ABC,ABC,ABC\nDate,,,\n"
        + dated("%Y-%m-%d,{a},{b},{c}", 86400),
        ("Close", "High", "Low"),
        DAY,
    ),
    "nasdaq": (
        "Date,Close/Last,Volume,Open\n" + dated("%m/%d/%Y,${a},{b},${c}", 86400, newest_first=True),
        ("Close/Last", "Volume", "Open"),
        DAY,
    ),
    "month names": (
        '"Date","a","b","c"\n'
        + dated('"%b %d, %Y","{a}","{b:,}","{c}%%"', 86400, newest_first=True),
        ABC,
        DAY,
    ),
    "stooq": (
        "<TICKER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>\n"
        + dated("ABC.US,%Y%m%d,%H%M%S,{a},{b},{c}", 300),
        ("<OPEN>", "<HIGH>", "<LOW>"),
        12 * HOUR,
    ),
    "metatrader": (dated("%Y.%m.%d,%H:%M,{a},{b},{c}", 60), ("0", "1", "2"), 1 / 60),
    "binance": (
        counting("@0000,{a},{b},{c}", 171075420, 6),
        ("0", "1", "2"),
        1 / 60,
    ),
    "arff": (
        "% a comment\n@relation eeg\n@attribute a numeric\n@attribute 'b' numeric\n"
        "@attribute c real\n@attribute class {open,shut}\n@data\n" + rows("{a},{b},{c},open"),
        ABC,
        None,
    ),
    "physionet": (
        "'Elapsed time','a','b','c'\n'hh:mm:ss.mmm','mV','mV','mV'\n"
        + counting("'0:00.@',{a},{b},{c}", 100, 4),
        ABC,
        250,
    ),
    "openbci": (
        "%OpenBCI Raw EEG Data\n%Number of channels = 3\n%Sample Rate = 250 Hz\n"
        "Sample Index, a, b, c\n" + rows("{i}, {a}, {b}, {c}"),
        ABC,
        250,
    ),
    "oscilloscope": (
        "Model,DPO\nSample Interval,4e-06\nRecord Length,40\n\nCH1,CH2,CH3\n" + rows("{a},{b},{c}"),
        ("CH1", "CH2", "CH3"),
        250_000,
    ),
    "oscilloscope with a row of units": (
        "x-axis,a,b,c\nsecond,Volt,Volt,Volt\n" + rows("{t},{a},{b},{c}"),
        ABC,
        100,
    ),
    "oscilloscope with units as names": ("in s,a,b,c\n" + rows("{t},{a},{b},{c}"), ABC, 100),
    "oscilloscope with an increment": (
        "X,a,b,c,Start,Increment,\nSequence,Volt,Volt,Volt,-6e-03,1e-05\n"
        + rows("{i},{a},{b},{c},"),
        ABC,
        100_000,
    ),
    "oscilloscope with settings beside the data": (
        "".join(
            f"{setting},,{line}\n"
            for setting, line in zip(
                ["Record Length,40", "Sample Interval,0.01", "Source,CH1", "Yzero,0", *[","] * 36],
                rows("{t},{a},{b},{c},").splitlines(),
                strict=True,
            )
        ),
        ("0", "1", "2"),
        100,
    ),
    "labchart": (
        "Interval=\t0.01 s\nChannelTitle=\ta\tb\tc\n" + rows("{t}\t{a}\t{b}\t{c}"),
        ABC,
        100,
    ),
    "a setting with a word for each column": (
        "%OpenBCI\n%Sample Rate = 250\n" + rows("{i}, {a}, {b}, {c}"),
        ("0", "1", "2"),
        250,
    ),
    "actigraph": (
        "--- Data File Created By ActiGraph date format M/d/yyyy at 30 Hz Filter Normal ---\n"
        "a,b,c\n" + rows("{a},{b},{c}"),
        ABC,
        30,
    ),
    "a named counter that wraps": (
        "EEG.Counter,a,b,c\n"
        + "".join(f"{i % 16},{line}\n" for i, line in enumerate(rows("{a},{b},{c}").split())),
        ABC,
        None,
    ),
    "opensim vectors": (
        "DataType=Vec3\nendheader\ntime\tp\n" + rows("{t}\t{a},{b},{c}"),
        ("p_x", "p_y", "p_z"),
        100,
    ),
    "blanks that only seem to align": (
        rows("  {a:.7e}  {b:.7e} {c:.7e}"),
        ("0", "1", "2"),
        None,
    ),
    "printed tuples": (rows("({a}, {b}, {c})"), ("0", "1", "2"), None),
    "printed lists": (rows("[{a}, {b}, {c}]"), ("0", "1", "2"), None),
    "units and footnotes": ("a,b,c\n" + rows("{a} N,{b} rpm,{c}*"), ABC, None),
    "names that begin like months": (
        "Out 1,Mag 2,Mark 3\n" + rows("{a},{b},{c}"),
        ("Out 1", "Mag 2", "Mark 3"),
        None,
    ),
    "hours and minutes as one number": (
        "Year,DOY,HHMM,a,b,c\n" + dated("%Y,%j,%H%M,{a},{b},{c}", 1800),
        ABC,
        2 * HOUR,
    ),
    "parts in the plural": (
        "Year,Month,Day,Hours,Minutes,Seconds,a,b,c\n" + dated("%Y,%m,%d,%H,%M,%S,{a},{b},{c}", 50),
        ABC,
        1 / 50,
    ),
    "years and weeks": ("Year,Week,a,b,c\n" + dated("%G,%V,{a},{b},{c}", 7 * 86400), ABC, DAY / 7),
    "iso weeks": ("week,a,b,c\n" + dated("%G-W%V,{a},{b},{c}", 7 * 86400), ABC, DAY / 7),
    "dates in an unknown spelling": (
        "when,a,b,c\n" + rows("day 1 of {i} x,{a},{b},{c}"),
        ABC,
        None,
    ),
    "julian days": ("MJD,a,b,c\n" + counting("@,{a},{b},{c}", 58000, 0.25), ABC, 4 * DAY),
    "numpy savetxt": (rows("{a:.18e} {b:.18e} {c:.18e}"), ("0", "1", "2"), None),
    "pandas without names": (",0,1,2\n" + rows("{i},{a},{b},{c}"), ("0", "1", "2"), None),
    "pandas without names or index": ("0,1,2\n" + rows("{a},{b},{c}"), ("0", "1", "2"), None),
    "size on the first line": ("40\n" + rows("{a} {b} {c}"), ("0", "1", "2"), None),
    "unnamed time": (rows("{t},{a},{b},{c}"), ("0", "1", "2"), 100),
    "numbers as names": (
        "time,400,410,420\n" + rows("{t},{a},{b},{c}"),
        ("400", "410", "420"),
        100,
    ),
    "depths as names": ("5cm,10cm,20cm\n" + rows("{a},{b},{c}"), ("5cm", "10cm", "20cm"), None),
    "names with spaces, aligned": (
        "Time (s)   Left foot   Right foot   Hip\n" + rows("{t:8.2f}{a:12}{b:13}{c:6}"),
        ("Left foot", "Right foot", "Hip"),
        100,
    ),
    "names with units, spaces": (
        "Time (s) a (V) b (V) c (V)\n" + rows("{t} {a} {b} {c}"),
        ("a (V)", "b (V)", "c (V)"),
        100,
    ),
    "one row for each place": (
        "Region,Lat,"
        + dated("%m/%d/%y", 86400).replace("\n", ",")[:-1]
        + "\n"
        + "".join(
            f"{name},1.5,{','.join(map(str, row))}\n" for name, row in zip(ABC, VALUES, strict=True)
        ),
        ABC,
        DAY,
    ),
    "one row for each reading": (
        "date,symbol,close\n" + "".join(dated(f"%Y-%m-%d,{n},{{{n}}}", 86400) for n in ABC),
        ABC,
        DAY,
    ),
    "interleaved sensors": (
        "time,sensor,value\n" + rows("{t},a,{a}\n{t},b,{b}\n{t},c,{c}"),
        ABC,
        100,
    ),
}


@pytest.mark.parametrize("producer", PRODUCERS)
def test_an_export_gives_its_channels_and_rate(load, producer):
    text, channels, rate = PRODUCERS[producer]
    recording = load(text)
    assert recording.channels == channels
    np.testing.assert_array_equal(recording.values, VALUES)
    assert recording.rate == pytest.approx(rate)
    assert doubts(recording) == []
    assert recording.origin is None or recording.origin.date() == START.date()


def test_years_along_the_top_are_the_time_of_many_series(load):
    top = "Country Name,Country Code," + ",".join(map(str, range(1960, 1960 + ROWS)))
    series = (f"Land {n},L{n},{','.join(map(str, VALUES[n % 3]))}" for n in range(200))
    recording = load("\n".join([top, *series]))
    assert (recording.origin, len(recording.channels)) == (datetime(1960, 1, 1), 200)
    np.testing.assert_array_equal(recording.values[:3], VALUES)


def test_sensors_with_clocks_of_their_own_are_not_shuffled_into_one(load):
    lines = (
        f"{i / 100 + lag:.3f},{name},{level + np.sin(i / 9 + 100 * lag / 9):.5f}\n"
        for i in range(100)
        for name, lag, level in (("acc", 0, 9.8), ("gyro", 0.003, 0))
    )
    recording = load("time,sensor,x\n" + "".join(lines))
    assert (recording.channels, recording.rate) == (("acc", "gyro"), 100)
    assert doubts(recording) == ["group"]
    np.testing.assert_allclose(recording.values[1, 1:], np.sin(np.arange(1, 100) / 9), atol=0.01)


@pytest.mark.parametrize("padding", [",", "0,0"])
def test_a_slower_sensor_with_its_own_time_column_is_put_on_the_finest(load, padding):
    slow = [f"{i / 25},{np.sin(i / 25):.5f}" for i in range(11)] + [padding] * (ROWS - 11)
    lines = map("{},{}\n".format, slow, rows("{t},{a}").split())
    recording = load("X[s],slow,X[s],fast\n" + "".join(lines))
    assert (recording.channels, recording.rate) == (("slow", "fast"), 100)
    np.testing.assert_allclose(recording.values[0], np.sin(np.arange(ROWS) / 100), atol=1e-3)
    np.testing.assert_array_equal(recording.values[1], VALUES[0])


def test_series_that_overlap_in_time_are_not_sorted_into_each_other(load):
    text = dated("%Y-%m-%d %H:%M:01,{a}", 60) + dated("%Y-%m-%d %H:%M:02,{c}", 60)
    recording = load("time,state\n" + text)
    np.testing.assert_array_equal(recording.values[0], VALUES[::2].ravel())
    assert (recording.pauses, doubts(recording)) == ((ROWS,), ["group"])


def test_a_word_in_the_first_row_of_data_makes_no_header_of_it(load):
    text = dated("lamp,{a},%Y-%m-%d %H:%M", 60).replace(f",{VALUES[0, 0]},", ",offline,", 1)
    recording = load("entity,state,changed\n" + text)
    assert (recording.channels, recording.frames) == (("state",), ROWS)


def test_mixed_units_in_a_column_are_pointed_out(load):
    assert "mixes units" in notes(load("power\n" + rows("{a} W\n{c} kW")))


def test_exported_markers_can_be_played(load):
    motion = load(PRODUCERS["vicon"][0]).motion
    assert motion.joints == ("Ann:LASI",)
    np.testing.assert_array_equal(motion.positions[:, 0], VALUES.T)


def test_of_several_tables_the_longest_is_read_and_another_can_be_chosen(load):
    devices = "Devices\n1000\n,,Plate\nFrame,Sub Frame,Fz\n,,N\n" + rows("{i},0,{a}\n{i},1,{b}")
    text = devices + "\n" + PRODUCERS["vicon"][0]
    first, second = load(text), load(text, sheet=2)
    assert (first.channels, first.frames, first.rate) == (("Fz",), 2 * ROWS, 1000)
    assert doubts(first) == ["sheet"]
    assert "2 tables" in notes(first)
    assert second.rate == 100
    np.testing.assert_array_equal(second.values, VALUES)
