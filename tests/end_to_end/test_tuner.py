"""The tuner, by commands and on the screen."""

import numpy as np
from terminal_rig import Terminal
