"""Tables that are only read. Choosing one settles what columns without titles mean."""

from lama.labels.formats.columns.reader import read_table
from lama.labels.formats.format import LabelFormat

SONIC_VISUALISER = LabelFormat("sv-csv", "Sonic Visualiser CSV", ".csv", read=read_table)
INSTANTS = LabelFormat("instants", "List of instants", ".txt", read=read_table)
BOUNDARIES = LabelFormat("boundaries", "List of boundaries", ".txt", read=read_table)
