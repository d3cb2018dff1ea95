"""What the tests in Python share. CHROMACOMB_TOOL names the tool."""

import os
import subprocess

import numpy as np

NTSC_RATE = 14318182


def tool(*arguments, data=None):
    return subprocess.run([os.environ["CHROMACOMB_TOOL"], *map(str, arguments)], input=data, check=True,
                          stdout=subprocess.PIPE).stdout


def encode_grating(path, frames, *flags):
    """Writes an NTSC capture of a grating that moves, so that every frame differs and needs its neighbours."""
    x = np.arange(64)
    pictures = [np.broadcast_to(128 + 90 * np.sin(x / 3 + n), (3, 48, 64)).astype(np.uint8) for n in range(frames)]
    clip = b"YUV4MPEG2 W64 H48 F30000:1001 C444\n" + b"".join(b"FRAME\n" + picture.tobytes() for picture in pictures)
    tool("encode", "-q", "-", path, *flags, data=clip)
    return np.fromfile(path, np.uint16).reshape(-1, 263, 910)


def signal_of(fields):
    """Without the line that pads each second field, NTSC's fields are a raw signal."""
    return fields.reshape(-1, 526, 910)[:, :525].ravel()


def encode_secam_labelled_pal(path):
    metadata = path.with_suffix(".tbc.json")
    tool("encode", "-q", "bars", path, "--system", "secam", "-l", 2, "--output-metadata", metadata)
    metadata.write_text(metadata.read_text().replace('"SECAM"', '"PAL"'))


def with_dropout(metadata):
    """The text of JSON metadata, with a dropout in its first field."""
    return metadata.read_text().replace('"pad":false', '"dropOuts":{"fieldLine":[109],"startx":[300],"endx":[600]}', 1)
