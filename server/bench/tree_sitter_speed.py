"""Prints the seconds that tree-sitter takes to parse the files named on standard input."""

import sys
import time
from pathlib import Path

import tree_sitter
import tree_sitter_haskell

parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_haskell.language()))
texts = [Path(path).read_bytes() for path in sys.stdin.read().splitlines()]
start = time.perf_counter()
for text in texts:
    parser.parse(text)
print(time.perf_counter() - start)
