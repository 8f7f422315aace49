"""Formats that people bring but that are not read, each with a way to convert it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Foreign:
    """Told as a `Format` is. Its `suffixes` count only for a file that is not text."""

    title: str
    remedy: str
    magic: bytes = b""
    member: str = ""
    text: str = ""
    suffixes: str = ""


_CHOOSE = "choose a recording"
_UNPACK = "unpack it and open a file from it"
_MNE = "export it as EDF, for instance with MNE-Python's mne.export.export_raw"
_LABELS = "open the recording that it describes, and then add these labels"
_XML = r"\A\s*(<\?xml[^>]*>\s*)?(<!--[\s\S]*?-->\s*)*<(!DOCTYPE )?"

# fmt: off
FOREIGN = (
    Foreign("a PDF document", "copy its table into a spreadsheet", rb"%PDF"),
    Foreign("a Word or PowerPoint document", "copy its table into a spreadsheet",
            member=r"(word|ppt)/.*\.xml"),
    Foreign("a Numbers spreadsheet", "in Numbers, use File, Export To, CSV",
            member=r"Index/.*\.iwa"),
    Foreign("a picture", _CHOOSE, rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\x00|MM\x00\*|RIFF....WEBP"),
    Foreign("a MIDI score, which holds no sound", "render it to WAV, as MuseScore does", rb"MThd"),
    Foreign("a MusicXML score, which holds no sound", "render it to WAV, as MuseScore does",
            text=_XML + "score-"),
    Foreign("an Audacity project", "in Audacity, use File, Export Audio",
            rb"SQLite format.{55}AUDY"),
    Foreign("an SQLite database", "export a table as CSV, as sqlite3 -csv or ActiLife does",
            rb"SQLite format"),
    Foreign("a Python pickle, which is never opened as it can run code",
            "if you trust it, load it in Python and save it as NPZ or Parquet",
            rb"\x80[\x04\x05]\x95|\x80[\x02\x03][c}\](]", r".*/data\.pkl", suffixes=".pkl .pickle"),
    Foreign("an FBX scene", "export the animation as BVH, as Blender does", rb"Kaydara FBX|; FBX "),
    Foreign("a glTF scene", "export the animation as BVH, as Blender does", rb"glTF[\x01\x02]\x00"),
    Foreign("an Xsens MVN take", "export it as BVH or C3D from MVN", text=_XML + "mvnx",
            suffixes=".mvn"),
    Foreign("an HTR take", "export it as BVH, TRC or C3D", text=r"^\s*FileType\s+htr\b"),
    Foreign("a Motive or QTM take", "export it as C3D or CSV", suffixes=".tak .qtm"),
    Foreign("a FIT activity", "convert it to CSV with Garmin's FitCSVTool or GPSBabel",
            rb"[\x0c\x0e].{7}\.FIT"),
    Foreign("a GPX, TCX or KML track", "convert it to CSV with GPSBabel",
            text=_XML + "(gpx|TrainingCenterDatabase|kml)"),
    Foreign("an Apple Health export", "convert one kind of record to CSV with pandas.read_xml",
            member="apple_health_export/.*", text=_XML + "HealthData"),
    Foreign("an ActiGraph GT3X file", "export it as CSV from ActiLife",
            member=r"(log|activity)\.bin"),
    Foreign("an Axivity CWA file", "export it as CSV from OmGui", rb"MD\xfc\x03"),
    Foreign("a GENEActiv file", "convert it to CSV with the GENEActiv software",
            text=r"\ADevice Identity\s+Device Unique Serial Code"),
    Foreign("a BrainVision file", _MNE, text=r"\ABrain ?Vision Data Exchange", suffixes=".eeg"),
    Foreign("a GDF, FIF or Neuroscan file", _MNE, rb"GDF \d\.", suffixes=".fif .cnt"),
    Foreign("the data of an EEGLAB set", "save the set as one file, or as EDF", suffixes=".fdt"),
    Foreign("an XDF file", "load it with pyxdf and save a stream as NPZ or CSV", rb"XDF:"),
    Foreign("an Axon ABF file", "load it with pyabf and save it as NPZ or CSV", rb"ABF[ 2].*\x00"),
    Foreign("a LabVIEW TDMS file", "convert it to HDF5 or CSV with npTDMS", rb"TDS[mh].*\x00"),
    Foreign("an AcqKnowledge, LabChart or Spike2 file", "export it from there as MATLAB or text",
            suffixes=".acq .adicht .smr .smrx"),
    Foreign("a DICOM file", "load its waveform with pydicom and save it as NPZ", rb".{128}DICM"),
    Foreign("a miniSEED or SAC seismogram", "load it with ObsPy and write it as TSPAIR text",
            rb"\d{6}[DRQM][ \x00].{12,56}\x00", suffixes=".mseed .sac"),
    Foreign("an MDF measurement", "export it as CSV or Parquet with asammdf", rb"MDF {5}\d"),
    Foreign("a ROS bag or MCAP file", "export a topic as CSV, as PlotJuggler does",
            rb"#ROSBAG V|\x89MCAP"),
    Foreign("a classic NetCDF file", "convert it to NetCDF-4 with nccopy -k nc4",
            rb"CDF[\x01\x02\x05]"),
    Foreign("an HDF4 file", "convert it to HDF5 with h4toh5", rb"\x0e\x03\x13\x01"),
    Foreign("a FITS file", "load it with Astropy and save a table as CSV", rb"SIMPLE  = {20}T"),
    Foreign("an R data file", "load it in R and use write.csv", rb"RD[XA][23]\n|X\n\x00\x00\x00"),
    Foreign("an SPSS, Stata or SAS file", "export it as CSV, or read it with pandas",
            rb"\$FL[23]@|<stata_dta>", suffixes=".sas7bdat .dta .xpt"),
    Foreign("an Octave text file", "in Octave, use save -v7", text=r"\A# Created by Octave"),
    Foreign("a Monash .tsf file", "load it with sktime's load_tsf_to_dataframe and save it as CSV",
            text=r"^@attribute series_name string[\s\S]*^@(frequency|missing|equallength) "),
    Foreign("a 7z, RAR, tar or Zstandard archive", _UNPACK,
            rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar[\x00 ]|\x28\xb5\x2f\xfd"),
    Foreign("a Praat TextGrid", _LABELS, text=r'\AFile type = "ooTextFile[\s\S]{0,40}"TextGrid"'),
    Foreign("a Praat object", "save it from Praat as WAV or as a tab-separated table",
            rb"ooBinaryFile", text=r'\AFile type = "ooTextFile'),
    Foreign("an ELAN file", _LABELS, text=_XML + "ANNOTATION_DOCUMENT"),
    Foreign("a file of subtitles", _LABELS, text=r"\AWEBVTT|\A\s*\d+\s*\n[\d:,.]+ --> "),
)
# fmt: on
