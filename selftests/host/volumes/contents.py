# SPDX-License-Identifier: GPL-2.0
"""What the files hold."""
import functools
import hashlib
import os
import pathlib
import subprocess
import tempfile

TOP = pathlib.Path(__file__).resolve().parents[3]
PLAIN = ['text', 'programs', 'packed', 'zeros', 'filler']
KINDS = PLAIN + ['real', 'mixed']
EXTENSIONS = ['COM', 'EXE', 'PRG', 'TXT', 'CMD', 'ASM', 'SAV', 'DAT', 'HEX', 'LBR', 'SYS', '']
LARGEST = 40000


def sample_files(tool, real):
    """The files of some real CP/M disks, if @tool gives those that other readers vouch for."""
    rows = [line.split('\t') for line in (real / 'expected.tsv').read_text().splitlines()]
    for row in [row for row in rows if row[5] == 'cpm' and ':' in row[9]][::8]:
        with tempfile.TemporaryDirectory() as out:
            status = subprocess.run([tool, 'extract', real / row[0], out], capture_output=True)
            files = {path.name: path.read_bytes()
                     for path in sorted(pathlib.Path(out).rglob('*')) if path.is_file()}
        probes = [probe.rsplit(':', 2) for probe in row[9].split()]
        if status.returncode == 0 and all(
                hashlib.sha256(files.get(name, b'')[:int(length)]).hexdigest() == digest
                for name, length, digest in probes):
            yield from files.items()


def local_files():
    for path in sorted(TOP.glob('Documentation/*.rst')) + sorted(TOP.glob('drivers/**/*.c')):
        yield 'A.TXT', path.read_text().encode('ascii', 'replace').replace(b'\n', b'\r\n')
    for path in sorted(pathlib.Path('/usr/bin').iterdir())[:400]:
        if os.access(path, os.R_OK) and path.is_file() and 60000 < path.stat().st_size < 400000:
            data = path.read_bytes()
            # A program's code, without the tables and padding that ELF puts first.
            if data.startswith(b'\x7fELF'):
                yield 'A.COM', data[len(data) // 3:][:len(data) // 10]


@functools.cache
def library(tool):
    """Real text and programs, as lists of (extension, bytes)."""
    real = pathlib.Path(os.environ.get('FDEMU_SAMPLES', '/nonexistent'), 'real')
    found = {'text': {}, 'programs': {}}
    for name, data in sample_files(tool, real) if real.is_dir() else local_files():
        extension, text = name.partition('.')[2], data.partition(b'\x1a')[0]
        if len(data) < 256 or not extension.isalpha():
            continue
        if extension == 'COM':
            found['programs'][data] = extension
        elif len(text) > len(data) - 256 and text.isascii() and b'\r\n' in text:
            found['text'][text] = extension
    assert found['text'] and found['programs'], 'found no real files to put on the volumes'
    return {kind: [(e, data) for data, e in files.items()] for kind, files in found.items()}


def pick(rng, tool, kind):
    """One file's (plain kind, extension, bytes). Only 'real' files have honest extensions."""
    plain = rng.choice({'real': PLAIN[:2], 'mixed': PLAIN}.get(kind, [kind]))
    length = rng.choice([0, 16384, 32768] + [rng.randrange(n) for n in [300, 3000, LARGEST] * 5])
    if plain in PLAIN[:2]:
        extension, data = rng.choice(library(tool)[plain])
    elif plain == 'packed':
        data = rng.randbytes(length)
    else:
        data = (b'\0' if plain == 'zeros' else rng.choice([b'\xe5', b'\xf6'])) * length
    if kind == 'mixed' and rng.random() < 0.2:
        data = data[:len(data) // 2] + pick(rng, tool, rng.choice(PLAIN))[2]
    return plain, extension if kind == 'real' else rng.choice(EXTENSIONS), data[:2 * LARGEST]
