from .parsing import Parsed as Parsed
from .parsing import parse as parse
from .parsing import parse_content as parse_content
from .public import read as read
from .public import read_tracks as read_tracks
from .stations import describe as describe
from .stations import station_rows as station_rows
